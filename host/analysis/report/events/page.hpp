// The report on the events of recordings: a page that stands alone, and its table as CSV.
#pragma once

#include <ostream>

#include "host/analysis/report/events/casebook.hpp"
#include "host/base/time_zone.hpp"
#include "host/settings/config.hpp"

namespace sagitta::report {

void write_event_page(Casebook& book, const std::string& title, const Config& config,
                      const TimeZone& zone, std::ostream& out);
void write_event_table(Casebook& book, std::ostream& out);

}  // namespace sagitta::report
