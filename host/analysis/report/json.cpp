#include "host/analysis/report/json.hpp"

#include "host/base/json_writer.hpp"
#include "host/settings/calibration.hpp"

namespace sagitta::report {
namespace {

Json six_digits(double value) {
  return Json::significant(value, 6);
}

template <typename Items, typename Describe>
Json list_of(const Items& items, const Describe& describe) {
  Json list = Json::array();
  for (const auto& item : items) {
    list.append(describe(item));
  }
  return list;
}

Json describe_finding(const Finding& finding) {
  const Rule& rule = finding.rule;
  const bool has_value = !std::isnan(finding.value);
  return Json::object({{"standard", standard_name(rule.standard)},
                       {"key", rule.key},
                       {"title", rule.title},
                       {"verdict", verdict_name(finding.verdict)},
                       {"interval", period_name(rule.period)},
                       {"percentile", rule.percentile},
                       {"of_each", span_name(rule.span)},
                       {"value", six_digits(finding.value)},
                       {"limit", six_digits(finding.limit)},
                       {"margin", six_digits(finding.margin())},
                       {"unit", rule.unit()},
                       {"phase", finding.phase},
                       {"from", has_value ? Json(format_seconds(finding.span_start)) : Json()},
                       {"changed", rule.is_changed},
                       {"recalled", finding.is_recalled()}});
}

Json describe_table(const CountTable& table) {
  return Json::object({{"rows_from_percent", list_of(table.rows_from_percent, six_digits)},
                       {"columns_up_to_s", list_of(table.columns_up_to_s, six_digits)},
                       {"counts", table.counts},
                       {"outside", table.outside}});
}

Json describe_point(const Disturbances::Point& event) {
  return Json::object({{"start", format_microseconds(event.start)},
                       {"duration_s", event.seconds},
                       {"magnitude", event.percent}});
}

Json describe_disturbances(const Disturbances& found) {
  const Json interruptions =
      Json::object({{"short", found.short_interruptions}, {"long", found.long_interruptions}});
  Json beyond = Json::object();
  for (size_t curve = 0; curve < kCurves.size(); ++curve) {
    beyond.add(kCurves.at(curve).name, found.beyond.at(curve));
  }
  return Json::object({{"dips", describe_table(found.dips)},
                       {"swells", describe_table(found.swells)},
                       {"interruptions", interruptions},
                       {"beyond", std::move(beyond)},
                       {"points", list_of(found.points, describe_point)}});
}

Json describe_coverage(const Coverage& counts) {
  return Json::object({{"interval", period_name(counts.period)},
                       {"expected", counts.expected},
                       {"usable", counts.usable},
                       {"flagged", counts.flagged}});
}

Json describe_flagged_run(const std::pair<Utc, Utc>& run) {
  return Json::object({{"start", format_seconds(run.first)}, {"end", format_seconds(run.second)}});
}

Json describe_overview(const Report& report) {
  const auto describe_standard = [&](Standard standard) {
    return Json::object({{"name", standard_name(standard)},
                         {"verdict", verdict_name(report.verdict_of(standard))},
                         {"reason", report.reason_for(standard)}});
  };
  const Setup& setup = report.setup;
  const std::string calibration = describe_calibration(setup.config);
  return Json::object({{"verdict", verdict_name(report.verdict())},
                       {"standards", list_of(report.standards, describe_standard)},
                       {"name", setup.config.name},
                       {"start", format_seconds(report.start)},
                       {"end", format_seconds(report.end)},
                       {"voltage_level", voltage_level_name(level_of(setup))},
                       {"nominal_voltage", setup.grid.nominal_voltage},
                       {"simulated", setup.is_simulated},
                       {"imported", setup.origin != Origin::kMeasured},
                       {"calibration", calibration.empty() ? Json() : Json(calibration)},
                       {"notes", report.notes},
                       {"coverage", list_of(report.coverage, describe_coverage)},
                       {"flagged", list_of(report.flagged, describe_flagged_run)}});
}

Json describe_step(const Step& step) {
  return Json::object({{"up_to_s", six_digits(step.up_to_s)}, {"percent", step.percent}});
}

Json describe_curve(const Curve& curve) {
  return Json::object({{"name", curve.name},
                       {"lower", list_of(curve.lower, describe_step)},
                       {"upper", list_of(curve.upper, describe_step)}});
}

}  // namespace

std::string to_json(const Report& report) {
  JsonWriter writer;
  writer.begin_object().members(describe_overview(report));
  writer.members(describe_disturbances(report.disturbances));
  writer.key("limits").begin_array();
  for (const Finding& finding : report.findings) {
    writer.new_line().value(describe_finding(finding));
  }
  return writer.end_array().end_object().take_text();
}

Json curves_json() {
  return Json::object({{"curves", list_of(kCurves, describe_curve)}});
}

}  // namespace sagitta::report
