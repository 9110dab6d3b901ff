#include "host/analysis/report/assessment.hpp"
#include "host/analysis/report/json.hpp"
#include "host/base/text.hpp"
#include "host/settings/setting_reader.hpp"
#include "rest/routes/arguments.hpp"
#include "rest/routes/routes.hpp"

namespace sagitta::rest {

Response make_report(const Call& call) {
  const JsonField& query = call.query;
  report::Order order = order_for(*call.instrument.configurator.settings());
  const InstrumentState state = call.instrument.status.snapshot();
  order.measured_until = state.signal_end.value_or(state.now);
  order.start = read_time(query, "start");
  order.end = read_time(query, "end");
  if (const auto field = query.find("standard")) {
    const auto standards = report::parse_standards(field->text());
    if (!standards) {
      field->fail(
          fmt::format("expected {}, found {}", report::kStandardChoices, quote(field->text())));
    }
    order.standards = *standards;
  }
  if (const auto field = query.find("voltage level")) {
    order.level = parse_voltage_level(read_word(*field, {"lv", "mv", "hv", "ehv"}));
  }
  if (const auto field = query.find("demand current")) {
    order.demand_current = field->number(kLowestNominal, kHighestNominal);
  }
  SettingReader reader(query);
  report::read_terms(reader, order.terms);

  Response response;
  order.format = report::Format::kJson;
  if (read_format(query, {"json", "html"}) == "html") {
    order.format = report::Format::kHtml;
    response.content_type = "text/html; charset=utf-8";
    response.headers = {
        {"Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'"}};
  }
  response.body = report::assess(call.store, *state.setup, order);
  return response;
}

Response list_standards(const Call& /*call*/) {
  const report::Order usual;
  Json standards = Json::array();
  for (const report::Standard standard : report::all_standards()) {
    standards.append(
        Json::object({{"name", report::standard_name(standard)},
                      {"default", std::ranges::count(usual.standards, standard) > 0}}));
  }
  return json_response(Json::object({{"standards", std::move(standards)}}));
}

Response show_curves(const Call& /*call*/) {
  return json_response(report::curves_json());
}

}  // namespace sagitta::rest
