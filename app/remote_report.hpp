// Asks a running instrument for its report.
#pragma once

#include "app/commands.hpp"
#include "host/analysis/report/order.hpp"

namespace sagitta::app {

bool is_url(std::string_view source);

// What the order leaves open is as the instrument's own settings have it. Throws an InputError.
std::string fetch_report(const InstrumentAccess& access, const report::Order& order);

}  // namespace sagitta::app
