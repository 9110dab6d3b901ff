#pragma once

#include <optional>

#include "host/measure/events/waveform.hpp"
#include "host/storage/store/database.hpp"

namespace sagitta {

// Stores a waveform without loss. A stored waveform with the same id is replaced only if it is
// shorter.
void save_waveform(Database& store, const Waveform& waveform);

bool has_waveform(Database& store, std::string_view id);
std::optional<Waveform> load_waveform(Database& store, std::string_view id);

struct StoredWaveform {
  int64_t number;  // A waveform is saved with a higher number than any then in the store
  std::string id;
  Utc trigger;
};

// Lists the waveforms of events' starts with numbers up to `highest`, the newest first.
std::vector<StoredWaveform> newest_waveforms(Database& store, int64_t most,
                                             int64_t highest = INT64_MAX);

}  // namespace sagitta
