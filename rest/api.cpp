#include "rest/api.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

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
  std::string format = to_lower(field->text());
  if (std::ranges::find(formats, format) == formats.end()) {
    field->fail(fmt::format("expected one of {}; found {}", fmt::join(formats, ", "),
                            quote(field->text())));
  }
  return format;
}

// In the order asked for, each once.
std::vector<size_t> read_variables(const JsonField& query) {
  constexpr size_t kMostVariables = 10000;
  const JsonField list = query.at("vars");
  std::vector<size_t> variables;
  std::vector<bool> taken(variable_codes().size());
  for (const JsonField& item : list.is_array() ? list.items(kMostVariables) : std::vector{list}) {
    const std::string code = item.text();
    if (code == "*") {
      return all_variables();
    }
    const std::optional<size_t> variable = find_variable(code);
    if (!variable) {
      item.fail("no variable is called " + quote(code));
    } else if (!taken[*variable]) {
      taken[*variable] = true;
      variables.push_back(*variable);
    }
  }
  return variables;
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
  return answer(
      periodic_table(store_, frame.start, frame.end, read_variables(query), table_format(format)),
      format);
}

Response Api::events(const JsonField& query) {
  const TimeFrame frame = read_time_frame(query);
  return answer(event_list(store_, frame.start, frame.end));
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
    return answer(waveform_table(std::move(*found), table_format(format)), format);
  }
  const comtrade::Export files = comtrade::export_waveform(*found, station_);
  Response response = answer(whole_text(comtrade::zip(files)));
  response.content_type = "application/zip";
  response.headers.emplace_back("Content-Disposition",
                                "attachment; filename=\"" + files.stem + ".zip\"");
  return response;
}

}  // namespace sagitta::rest
