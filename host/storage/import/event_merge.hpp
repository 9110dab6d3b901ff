// Adds imported events to those of a store. Files tell of one dip several times: by phase, by its
// RMS values and by its waveform. The surest account gives the figures, and the others add to it.
#pragma once

#include "host/storage/import/staging.hpp"

namespace sagitta::importing {

enum class Merged : uint8_t { kAdded, kExtended, kUnchanged };

// The event's waveform must be in the store by now, if it is to be linked.
Merged merge_event(Database& store, Event event, Evidence evidence);

}  // namespace sagitta::importing
