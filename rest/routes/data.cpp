// The results: stored ones, live ones, and what they are called.
#include <fmt/format.h>

#include <algorithm>

#include "host/base/text.hpp"
#include "host/query/lists.hpp"
#include "host/query/periodic.hpp"
#include "host/query/waveform_table.hpp"
#include "host/store/deletion.hpp"
#include "host/store/waveforms.hpp"
#include "rest/routes/arguments.hpp"
#include "rest/routes/routes.hpp"

namespace sagitta::rest {
namespace {

std::string describe_variable(size_t index) {
  constexpr std::array kStatistics{"minimum", "average", "maximum", "sum"};
  std::vector<std::string> periods;
  for (const Period period :
       {Period::k150Cycles, Period::k10Seconds, Period::k10Minutes, Period::k2Hours}) {
    if (std::ranges::binary_search(kept_variables_of(period), index)) {
      periods.emplace_back(period_name(period));
    }
  }
  std::string members =
      fmt::format(R"("code":"{}","intervals":{})", variable_codes()[index], json_strings(periods));
  if (index < variables().size()) {
    const Variable& variable = variables()[index];
    const Quantity& quantity = catalogue()[variable.quantity];
    members += fmt::format(R"(,"quantity":"{}","statistic":"{}","unit":"{}","phase":"{}")",
                           quantity.code, kStatistics.at(static_cast<size_t>(variable.statistic)),
                           quantity.unit, quantity.phase);
  }
  return members;
}

TableFormat table_format(std::string_view format) {
  return format == "csv" ? TableFormat::kCsv : TableFormat::kJson;
}

Response answer(TextSource body, std::string_view format = "json") {
  Response response;
  if (format == "csv") {
    response.content_type = "text/csv; charset=utf-8";
  }
  response.body = std::move(body);
  return response;
}

}  // namespace

Response periodic_values(const Call& call) {
  const JsonField& query = call.query;
  const TimeFrame frame = read_time_frame(query);
  const std::string format = read_format(query, {"json", "csv"});
  const IntervalRange range{frame.start, frame.end, read_period(query),
                            read_flag(query, "repeated")};
  return answer(
      periodic_table(call.store, range, read_variables(query, range.period), table_format(format)),
      format);
}

Response list_events(const Call& call) {
  const TimeFrame frame = read_time_frame(call.query);
  return answer(
      event_list(call.store, frame.start, frame.end,
                 {.origin = std::nullopt, .with_traces = read_flag(call.query, "traces")}));
}

Response list_logbook(const Call& call) {
  const TimeFrame frame = read_time_frame(call.query);
  return answer(logbook_list(call.store, frame.start, frame.end,
                             call.instrument.configurator.settings()->zone));
}

Response delete_data(const Call& call) {
  const TimeFrame frame = read_time_frame(call.query);
  const std::string type =
      read_word(call.query.at("type"), {"periodic", "event", "waveform", "any"});
  const auto includes = [&](std::string_view kind) {
    return type == kind || type == "any";
  };
  DeletedResults deleted;
  const auto note = [&] {
    call.note("data deleted",
              fmt::format("{} from {} to {}", type, format_seconds(frame.start),
                          format_seconds(frame.end)),
              deleted.describe() + " are gone");
  };
  try {
    delete_results(call.store, frame.start, frame.end,
                   {includes("periodic"), includes("event"), includes("waveform")}, deleted);
  } catch (const DatabaseError&) {
    note();
    throw;
  }
  note();
  return ok_response();
}

Response live_values(const Call& call) {
  const auto list = call.query.find("vars");
  const std::vector<size_t> chosen =
      list ? read_quantities(*list, quantities_with(nullptr), "quantity")
           : quantities_with(&Quantity::is_main);
  const Status::Snapshot state = call.instrument.status.snapshot();
  if (state.window == nullptr) {
    return error_response(503, "nothing has been measured yet");
  }
  const Window& window = *state.window;
  std::string text = fmt::format(R"({{"start":"{}","end":"{}","flagged":{},"stale":{},"values":{{)",
                                 format_microseconds(window.start), format_microseconds(window.end),
                                 window.flagged, !state.is_measuring);
  for (const size_t quantity : chosen) {
    text += fmt::format(R"({}"{}":)", quantity == chosen.front() ? "" : ",",
                        catalogue()[quantity].code);
    append_number(text, static_cast<float>(catalogue()[quantity].formula(window.readings)),
                  TableFormat::kJson);
  }
  return json_response(text + "}}");
}

Response list_variables(const Call& /*call*/) {
  return answer(json_array([next = size_t{0}]() mutable {
    return next < variable_codes().size() ? std::optional(describe_variable(next++)) : std::nullopt;
  }));
}

Response waveform_values(const Call& call) {
  const JsonField& query = call.query;
  const std::string id = query.at("waveform_id").text();
  const std::string format = read_format(query, {"json", "csv", "zipcomtrade"});
  std::optional<Waveform> found = load_waveform(call.store, to_lower(id));
  if (!found) {
    return error_response(404, "there is no waveform " + quote(id));
  }
  if (format != "zipcomtrade") {
    return answer(
        waveform_table(std::move(*found), read_instantaneous(query), table_format(format)), format);
  }
  const comtrade::Export files = comtrade::export_waveform(
      *found, call.instrument.configurator.settings()->config.name, read_comtrade_form(query));
  Response response = answer(whole_text(comtrade::zip(files)));
  response.content_type = "application/zip";
  response.headers.emplace_back("Content-Disposition",
                                "attachment; filename=\"" + files.stem + ".zip\"");
  return response;
}

}  // namespace sagitta::rest
