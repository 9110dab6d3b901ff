#pragma once

#include <memory>

#include "host/config/setup.hpp"
#include "sim/replay/patch.hpp"
#include "sim/signal/source.hpp"

namespace sagitta::sim {

// Streams a recording at the converter's rate. Its gaps, missing values and sections too slow to
// hold a waveform become blocks marked MISSING.
std::unique_ptr<SignalSource> make_player(recording::Recording recording, const Patch& patch,
                                          const Setup& setup);

}  // namespace sagitta::sim
