// A past for the demo, so that trends and reports have something to show from the start.
#pragma once

#include "host/config/config.hpp"
#include "host/store/database.hpp"

namespace sagitta::sim {

// Fills an empty store up to `now`. The events are measured from short signals. The intervals are
// not measured: they are blends of three measured states of the demo's grid.
void invent_history(Database& store, const Config& config, Utc now, Duration length);

}  // namespace sagitta::sim
