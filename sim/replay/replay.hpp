#pragma once

#include <filesystem>

#include "sim/replay/patch.hpp"
#include "sim/signal/signal.hpp"

namespace sagitta::sim {

// Opens a recording, and infers what `config` and `choice` do not say about it.
Signal replay_recording(const std::filesystem::path& path, const Config& config,
                        const ChannelChoice& choice, const recording::ReadOptions& options = {});

}  // namespace sagitta::sim
