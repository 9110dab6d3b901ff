#pragma once

#include <optional>

#include "host/events/waveform.hpp"
#include "host/store/database.hpp"

namespace sagitta {

// Without loss. Replaces a waveform with the same id only if that is shorter.
void save_waveform(Database& store, const Waveform& waveform);

bool has_waveform(Database& store, std::string_view id);
std::optional<Waveform> load_waveform(Database& store, std::string_view id);

}  // namespace sagitta
