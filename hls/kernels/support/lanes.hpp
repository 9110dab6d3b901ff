// The loops over channels that multiply are written for any `Lanes`, which says how many channels
// one pass takes. The fabric shares one datapath among them; a CPU may have vectors that hold all.
#pragma once

#include <cstdint>

#include "driver/abi.hpp"

namespace sagitta::kernels {

// The channel of the following phase; for the fourth inputs, themselves.
constexpr uint32_t next_phase(uint32_t channel) {
  const uint32_t input = channel % abi::kPairs;
  if (input == abi::kPhases) {
    return channel;
  }
  return input == abi::kPhases - 1 ? channel - input : channel + 1;
}

struct OneLane {
  using Narrow = int32_t;
  using Wide = int64_t;
  static constexpr int kPasses = abi::kChannels;

  // A value for each channel, seen as one for each pass.
  template <typename Word>
  static constexpr Word* passes_of(Word* row) {
    return row;
  }

  // Like passes_of(row)[pass], with each channel replaced by its next_phase().
  static constexpr int32_t of_next_phase(const int32_t* row, int pass) {
    return row[next_phase(pass)];
  }

  // A value for each pass, seen as one for each channel.
  static constexpr auto& channels_of(const Wide (&values)[kPasses]) { return values; }
};

// For a kernel that takes only some of the channels at a time.
template <typename Lanes>
constexpr int passes_for(int channels) {
  return Lanes::kPasses * channels / abi::kChannels;
}

constexpr int64_t widen(int32_t value) {
  return value;
}

constexpr int32_t low_word(int64_t value) {
  return static_cast<int32_t>(value);
}

}  // namespace sagitta::kernels
