// Sine and cosine of 2 pi * step / 4096, with 16 fraction bits, from a quarter-wave table.
#pragma once

#include <cstdint>

#include "hls/kernels/support/integer.hpp"
#include "hls/kernels/support/tables.hpp"

namespace sagitta::kernels {

constexpr int kTurnSteps = 4096;
constexpr int kQuarterSteps = kTurnSteps / 4;
constexpr int kSineFractionBits = 16;

constexpr Table<kQuarterSteps> design_quarter_wave() {
  Table<kQuarterSteps> table{};
  for (int step = 0; step < kQuarterSteps; ++step) {
    const double sine = design::sine(2 * design::kPi * step / kTurnSteps);
    table.at[step] = design::nearest(sine * (1 << kSineFractionBits));
  }
  return table;
}

inline constexpr auto kQuarterWave = design_quarter_wave();
// The crest needs no entry of its own, which would double the table's block RAM.
static_assert(kQuarterWave.at[kQuarterSteps - 1] == 1 << kSineFractionBits);

constexpr int32_t sine(uint32_t step) {
  const uint32_t within = step % kQuarterSteps;
  const bool falling = (step & kQuarterSteps) != 0;
  const bool negative = (step & (2 * kQuarterSteps)) != 0;
  const int32_t value = kQuarterWave.at[falling ? kQuarterSteps - larger(within, 1U) : within];
  return negative ? -value : value;
}

constexpr int32_t cosine(uint32_t step) {
  return sine(step + kQuarterSteps);
}

}  // namespace sagitta::kernels
