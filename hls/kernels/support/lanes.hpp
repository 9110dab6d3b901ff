// The loops over channels that multiply are written for any `Lanes`, which says how many channels
// one pass takes. The fabric shares one datapath among them; a CPU may have vectors that hold all.
#pragma once

#include <cstdint>

#include "driver/abi.hpp"

namespace sagitta::kernels {

struct OneLane {
  using Narrow = int32_t;
  using Wide = int64_t;
  static constexpr int kPasses = abi::kChannels;

  // A value for each channel, seen as one for each pass.
  template <typename Word>
  static constexpr Word* passes_of(Word* row) {
    return row;
  }

  // The other way round.
  static constexpr auto& channels_of(const Wide (&values)[kPasses]) { return values; }
};

constexpr int64_t widen(int32_t value) {
  return value;
}

constexpr int32_t low_word(int64_t value) {
  return static_cast<int32_t>(value);
}

}  // namespace sagitta::kernels
