#pragma once

#include "sim/scenario/scenario.hpp"
#include "sim/signal/signal.hpp"

namespace sagitta::sim {

// Plays a scenario. Grid settings in `config` change how it is judged, not the signal itself.
Signal play_scenario(Scenario scenario, const Config& config);

}  // namespace sagitta::sim
