#pragma once

#include "host/analysis/report/report.hpp"

namespace sagitta::report {

// The report as one file, without scripts and without anything to fetch.
std::string to_html(const Report& report);

}  // namespace sagitta::report
