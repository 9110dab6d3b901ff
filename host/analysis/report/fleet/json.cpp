#include "host/analysis/report/fleet/views.hpp"
#include "host/base/json_writer.hpp"

namespace sagitta::report {
namespace {

Json describe_sarfi(const Sarfi& sarfi) {
  Json counts = Json::object();
  for (size_t index = 0; index < Sarfi::kThresholds.size(); ++index) {
    counts.add(std::to_string(Sarfi::kThresholds.at(index)), sarfi.below.at(index));
  }
  return counts.add("ITIC", sarfi.beyond_itic);
}

Json describe_margin(const WorstMargin& worst) {
  return Json::object({{"standard", worst.standard},
                       {"title", worst.title},
                       {"value", worst.value},
                       {"limit", worst.limit},
                       {"margin", Json::significant(worst.limit - worst.value, 6)},
                       {"unit", worst.unit}});
}

Json describe_site(const FleetSite& site) {
  const bool has_report = site.error.empty();
  Json object = Json::object({{"name", site.name},
                              {"source", site.source},
                              {"verdict", has_report ? Json(verdict_name(site.verdict)) : Json()},
                              {"sarfi", site.sarfi ? describe_sarfi(*site.sarfi) : Json()}});
  if (!has_report) {
    return object.add("error", site.error);
  }
  return object.add("reason", site.reason)
      .add("start", format_seconds(site.start))
      .add("end", format_seconds(site.end))
      .add("simulated", site.is_simulated)
      .add("worst", site.worst ? describe_margin(*site.worst) : Json());
}

Json describe_shared_dip(const SharedDip& shared) {
  Json seen = Json::array();
  for (const auto& [site, dip] : shared.seen) {
    seen.append(Json::object({{"name", site->name},
                              {"start", format_microseconds(dip.start)},
                              {"duration_s", dip.seconds},
                              {"magnitude", dip.percent}}));
  }
  return Json::object({{"start", format_microseconds(shared.start)},
                       {"deepest", shared.seen.front().first->name},
                       {"magnitude", shared.seen.front().second.percent},
                       {"sites", std::move(seen)}});
}

}  // namespace

std::string fleet_json(const std::vector<FleetSite>& sites) {
  JsonWriter writer;
  writer.begin_object().key("sites").begin_array();
  for (const FleetSite& site : sites) {
    writer.new_line().value(describe_site(site));
  }
  writer.end_array().key("incidents").begin_array();
  for (const SharedDip& shared : shared_dips(sites)) {
    writer.new_line().value(describe_shared_dip(shared));
  }
  return writer.end_array().end_object().take_text() + '\n';
}

}  // namespace sagitta::report
