// One waveform observation of a PQDIF file as a recording.
#pragma once

#include <filesystem>

#include "host/formats/recording/recording.hpp"

namespace sagitta::recording {

// `number` counts all observations, from 1. Without it, the first with a voltage waveform is taken.
Recording open_pqdif(const std::filesystem::path& path, std::optional<size_t> number);

// The numbers of the observations that have a voltage waveform.
std::vector<size_t> observations_with_waveforms(const std::filesystem::path& path);

}  // namespace sagitta::recording
