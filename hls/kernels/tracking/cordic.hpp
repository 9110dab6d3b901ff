// Angle and length of a vector by CORDIC. Angles count half turns, the distance between two zero
// crossings, with 20 fraction bits (10 ns at 50 Hz).
#pragma once

#include <cstdint>

#include "hls/kernels/support/integer.hpp"
#include "hls/kernels/support/tables.hpp"

namespace sagitta::kernels {

constexpr int kPhaseBits = 20;
constexpr int32_t kHalfTurn = 1 << kPhaseBits;

// The same direction, within a half turn of 0.
constexpr int32_t wrap_turn(int32_t angle) {
  return wrap<kPhaseBits + 1>(angle);
}

constexpr int kCordicSteps = 20;
constexpr int kCordicGuardBits = 4;

// atan(2^-step)
constexpr Table<kCordicSteps> design_cordic_angles() {
  constexpr int32_t kScale = kHalfTurn << kCordicGuardBits;
  Table<kCordicSteps> table{{kScale / 4}};
  for (int step = 1; step < kCordicSteps; ++step) {
    table.at[step] = design::nearest(design::arctangent(1.0 / (1 << step)) / design::kPi * kScale);
  }
  return table;
}

inline constexpr auto kCordicAngles = design_cordic_angles();

struct Polar {
  int32_t angle;
  int32_t length;
};

// The vector must be shorter than 2^30, as the rotations stretch it by 1.6468.
inline Polar to_polar(int32_t x, int32_t y) {
  int32_t angle = 0;
  if (x < 0) {
    x = -x;
    y = -y;
    angle = kHalfTurn << kCordicGuardBits;
  }
  for (int step = 0; step < kCordicSteps; ++step) {
    // Without a branch, which a CPU would mispredict every other time: -v = (v ^ -1) - -1.
    const int32_t flip = (y - 1) >> 31;
    const int32_t x_part = x >> step;
    x += ((y >> step) ^ flip) - flip;
    y -= (x_part ^ flip) - flip;
    angle += (kCordicAngles.at[step] ^ flip) - flip;
  }
  // 1/2 + 1/8 - 1/64 - 1/512 undoes the stretch to 0.03 %.
  const int32_t length = (x >> 1) + (x >> 3) - (x >> 6) - (x >> 9);
  return {round_shift<kCordicGuardBits>(angle), length};
}

}  // namespace sagitta::kernels
