// One waveform observation of a PQDIF file as a recording.
#pragma once

#include <filesystem>

#include "host/formats/recording/recording.hpp"
#include "pqdif/logical/reader.hpp"

namespace sagitta::recording {

// `number` counts all observations, from 1. Without it, the first with a voltage waveform is taken.
Recording open_pqdif(const std::filesystem::path& path, std::optional<size_t> number);

struct ObservedWaves {
  Recording recording;
  std::vector<const pqdif::Channel*> channels;  // Of its analog channels; the recording owns them
  double seconds;                               // From the first row to the last

  // A channel's values at even steps of so many seconds, from the first row on.
  std::function<std::vector<double>(size_t channel, double step, size_t count)> resample;
};

// Returns nothing if the observation has no samples of voltage or current. `name` is for messages.
std::optional<ObservedWaves> open_waves(const pqdif::ResolvedObservation& found,
                                        const std::string& name);

// The numbers of the observations that have a voltage waveform.
std::vector<size_t> observations_with_waveforms(const std::filesystem::path& path);

}  // namespace sagitta::recording
