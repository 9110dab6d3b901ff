#pragma once

#include "host/settings/setup.hpp"
#include "host/settings/values.hpp"

namespace sagitta {

// The nominal values that come from the source, and that `next` would change through a ratio or the
// wiring. They have the keys of their settings.
SettingValues derived_changes(const Setup& setup, const Config& next);

}  // namespace sagitta
