#include "rest/api.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "host/base/input_error.hpp"
#include "host/base/json.hpp"
#include "host/base/text.hpp"
#include "host/base/version.hpp"
#include "host/comtrade/writer.hpp"
#include "host/measurement/catalogue.hpp"
#include "host/query/lists.hpp"
#include "host/query/periodic.hpp"
#include "host/query/waveform_table.hpp"
#include "host/store/waveforms.hpp"

namespace sagitta::rest {
namespace {

struct TimeFrame {
  Utc start;
  Utc end;
};

TimeFrame read_time_frame(const JsonField& query) {
  const TimeFrame frame{query.at("start").time(), query.at("end").time()};
  if (frame.end < frame.start) {
    query.fail(R"("end" lies before "start")");
  }
  return frame;
}

// The first of `formats` is the default.
std::string read_format(const JsonField& query, const std::vector<std::string_view>& formats) {
  const auto field = query.find("format");
  if (!field) {
    return std::string(formats.front());
  }
  std::string format = to_lower(trim(field->text()));
  if (std::ranges::find(formats, format) == formats.end()) {
    field->fail(fmt::format("expected one of {}; found {}", fmt::join(formats, ", "),
                            quote(field->text())));
  }
  return format;
}

Period read_period(const JsonField& query) {
  const auto field = query.find("interval");
  if (!field) {
    return Period::k10Minutes;
  }
  const std::optional<Period> period = parse_period(field->text());
  if (!period) {
    field->fail(fmt::format("expected {}, found {}", kPeriodChoices, quote(field->text())));
  }
  return *period;
}

// The indexes that `find` gives, in the order asked for and each once. "*" stands for `all`.
std::vector<size_t> read_choice(
    const JsonField& list, const std::vector<size_t>& all, std::string_view noun,
    const std::function<std::optional<size_t>(std::string_view)>& find) {
  constexpr size_t kMostVariables = 10000;
  std::vector<size_t> chosen;
  std::set<size_t> taken;
  for (const JsonField& item : list.is_array() ? list.items(kMostVariables) : std::vector{list}) {
    const std::string code = item.text();
    if (code == "*") {
      return all;
    }
    const std::optional<size_t> index = find(code);
    if (!index) {
      item.fail(fmt::format("no {} is called {}", noun, quote(code)));
    } else if (taken.insert(*index).second) {
      chosen.push_back(*index);
    }
  }
  return chosen;
}

std::vector<size_t> read_variables(const JsonField& query, Period period) {
  const std::vector<size_t>& kept = kept_variables_of(period);
  const std::string noun = period == Period::k10Minutes || period == Period::k2Hours
                               ? "variable"
                               : fmt::format("variable of {} intervals", period_name(period));
  return read_choice(query.at("vars"), kept, noun, [&](std::string_view code) {
    const std::optional<size_t> variable = find_variable(code);
    return variable && std::ranges::binary_search(kept, *variable) ? variable : std::nullopt;
  });
}

std::vector<std::string> read_instantaneous(const JsonField& query) {
  const auto list = query.find("vars");
  if (!list) {
    return {};
  }
  std::vector<size_t> all;
  for (size_t index = 0; index < catalogue().size(); ++index) {
    if (catalogue()[index].instantaneous) {
      all.push_back(index);
    }
  }
  const auto code_of = [](size_t index) {
    return catalogue()[index].code;
  };
  const std::vector<size_t> chosen =
      read_choice(*list, all, "instantaneous variable", [&](std::string_view code) {
        const auto found = std::ranges::find(all, code, code_of);
        return found != all.end() ? std::optional(*found) : std::nullopt;
      });
  std::vector<std::string> codes(chosen.size());
  std::ranges::transform(chosen, codes.begin(), code_of);
  return codes;
}

comtrade::Form read_comtrade_form(const JsonField& query) {
  const auto field = query.find("comtrade");
  if (!field) {
    return comtrade::Form::k1999Binary;
  }
  const std::optional<comtrade::Form> form = comtrade::parse_form(field->text());
  if (!form) {
    field->fail(fmt::format("expected one of {}; found {}", comtrade::form_choices(),
                            quote(field->text())));
  }
  return *form;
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

Response Api::handle(const Request& request) {
  static const std::map<std::string_view, Response (Api::*)(const JsonField&)> routes{
      {"/data/periodic", &Api::periodic},
      {"/data/events/list", &Api::events},
      {"/data/waveform", &Api::waveform},
      {"/logbook/list", &Api::logbook}};

  std::string_view path = std::string_view(request.target).substr(0, request.target.find('?'));
  path.remove_suffix(path.ends_with('/') ? 1 : 0);
  if (path.empty() && request.method == "GET") {
    std::vector<std::string> listed;
    listed.reserve(routes.size());
    for (const auto& route : routes) {
      listed.push_back(fmt::format("POST {}", route.first));
    }
    return answer(
        whole_text(fmt::format(R"({{"ok":true,"name":{},"version":"{}","routes":{}}})",
                               json_string(station_), kProgramVersion, json_strings(listed))));
  }
  const auto route = routes.find(path);
  if (route == routes.end()) {
    return error_response(
        404, fmt::format("there is no route {}; GET / lists them", quote(request.target)));
  }
  if (request.method != "POST") {
    Response response = error_response(405, fmt::format("{} takes POST, with a JSON body", path));
    response.headers.emplace_back("Allow", "POST");
    return response;
  }
  try {
    return (this->*route->second)(JsonField::parse(request.body, "request"));
  } catch (const InputError& error) {
    return error_response(400, error.what());
  }
}

Response Api::periodic(const JsonField& query) {
  const TimeFrame frame = read_time_frame(query);
  const std::string format = read_format(query, {"json", "csv"});
  const IntervalRange range{frame.start, frame.end, read_period(query)};
  return answer(
      periodic_table(store_, range, read_variables(query, range.period), table_format(format)),
      format);
}

Response Api::events(const JsonField& query) {
  const TimeFrame frame = read_time_frame(query);
  const auto traces = query.find("traces");
  return answer(event_list(store_, frame.start, frame.end,
                           {.origin = std::nullopt, .with_traces = traces && traces->boolean()}));
}

Response Api::logbook(const JsonField& query) {
  const TimeFrame frame = read_time_frame(query);
  return answer(logbook_list(store_, frame.start, frame.end));
}

Response Api::waveform(const JsonField& query) {
  const std::string id = query.at("waveform_id").text();
  const std::string format = read_format(query, {"json", "csv", "zipcomtrade"});
  std::optional<Waveform> found = load_waveform(store_, to_lower(id));
  if (!found) {
    return error_response(404, "there is no waveform " + quote(id));
  }
  if (format != "zipcomtrade") {
    return answer(
        waveform_table(std::move(*found), read_instantaneous(query), table_format(format)), format);
  }
  const comtrade::Export files =
      comtrade::export_waveform(*found, station_, read_comtrade_form(query));
  Response response = answer(whole_text(comtrade::zip(files)));
  response.content_type = "application/zip";
  response.headers.emplace_back("Content-Disposition",
                                "attachment; filename=\"" + files.stem + ".zip\"");
  return response;
}

}  // namespace sagitta::rest
