// A fleet's report, as JSON and as a page for print.
#pragma once

#include "host/analysis/report/fleet/fleet.hpp"

namespace sagitta::report {

std::string fleet_json(const std::vector<FleetSite>& sites);
std::string fleet_html(const std::vector<FleetSite>& sites, const TimeZone& zone);

}  // namespace sagitta::report
