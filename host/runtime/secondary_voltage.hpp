// Enel GSTQ002, 6.3, gives the nominal voltage at the inputs, beside the transformer's ratio.
// Sagitta's setting is the primary one.
#pragma once

#include "host/outputs/instrument_settings.hpp"
#include "host/settings/setup.hpp"

namespace sagitta {

// If the "nominal voltage" among the changes can only be a secondary one, replaces it by the
// primary one, and returns a sentence that says so. `setup` is the one that is measuring.
std::optional<std::string> convert_secondary_voltage(SettingValues& changes, const Settings& in_use,
                                                     const Setup& setup);

}  // namespace sagitta
