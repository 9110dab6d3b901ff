// The filters of IEC 61000-4-15 Ed. 2, blocks 3 and 4, designed in the compiler. They run once a
// block, at 3906.25 Hz, where the bilinear transform moves 40 Hz by 0.03 %.
#pragma once

#include "hls/kernels/messages.hpp"
#include "hls/kernels/support/tables.hpp"

namespace sagitta::kernels {

// Three for the Butterworth low-pass, then the high-pass, then two for the lamp and the eye.
constexpr int kFlickerSections = 6;
constexpr int kLowPassSections = 3;

// y0 = b0 x0 + b1 x1 + b2 x2 - a1 y1 - a2 y2. The table holds b0, b1, b2, -a1, -a2.
constexpr int kSectionTaps = 5;
constexpr int kTapFractionBits = 29;

// A stride of 32 makes the address a concatenation, and leaves the table small enough for LUTs.
constexpr uint32_t tap_index(uint32_t lamp_120, uint32_t mains_60, uint32_t section, uint32_t tap) {
  static_assert(kFlickerSections * kSectionTaps <= 32);
  return (lamp_120 * 2 + mains_60) * 32 + section * kSectionTaps + tap;
}

using FlickerFilters = Table<tap_index(2, 0, 0, 0)>;

namespace design {

constexpr double kBlockRate = 1.0 * kTicksPerSecond / kBlockTicks;
constexpr double kSmoothingSeconds = 0.3;

// A lamp's K, and its lambda and omega 1 to 4 in hertz.
struct Lamp {
  double k, lambda, f1, f2, f3, f4;
};

constexpr Lamp kLamp230{1.74802, 4.05981, 9.15494, 2.27979, 1.22535, 21.9};
constexpr Lamp kLamp120{1.6357, 4.167375, 9.077169, 2.939902, 1.394468, 17.31512};

// c0 + c1 p + c2 p^2, with p = s / (2 pi), so that all constants are in hertz.
struct Quadratic {
  double c0, c1, c2;

  constexpr double size_squared(double hertz) const {
    const double real = c0 - c2 * hertz * hertz;
    return real * real + c1 * c1 * hertz * hertz;
  }

  // The coefficients of 1, 1/z and 1/z^2 for p = (rate / pi) (z - 1) / (z + 1).
  constexpr Quadratic bilinear(bool first_order) const {
    const double linear = c1 * kBlockRate / kPi;
    const double square = c2 * (kBlockRate / kPi) * (kBlockRate / kPi);
    if (first_order) {
      return {c0 + linear, c0 - linear, 0};
    }
    return {c0 + linear + square, 2 * (c0 - square), c0 - linear + square};
  }
};

struct Section {
  Quadratic numerator;
  Quadratic denominator;
};

constexpr Section flicker_section(int section, const Lamp& lamp, double cutoff) {
  if (section < kLowPassSections) {
    const double damping = sine(kPi * (5 - 2 * section) / 12);  // The most resonant comes last
    return {{cutoff * cutoff, 0, 0}, {cutoff * cutoff, 2 * damping * cutoff, 1}};
  }
  if (section == kLowPassSections) {
    return {{0, 1, 0}, {0.05, 1, 0}};
  }
  if (section == kLowPassSections + 1) {
    return {{0, lamp.k * lamp.f1, 0}, {lamp.f1 * lamp.f1, 2 * lamp.lambda, 1}};
  }
  return {{1, 1 / lamp.f2, 0}, {1, 1 / lamp.f3 + 1 / lamp.f4, 1 / (lamp.f3 * lamp.f4)}};
}

// The analogue frequency that the bilinear transform takes to `hertz`.
constexpr double prewarped(double hertz) {
  const double angle = kPi * hertz / kBlockRate;
  return kBlockRate / kPi * sine(angle) / sine(angle + kPi / 2);
}

constexpr FlickerFilters flicker_filters() {
  FlickerFilters table{};
  for (uint32_t choice = 0; choice < 4; ++choice) {
    const uint32_t lamp_120 = choice / 2;
    const uint32_t mains_60 = choice % 2;
    const double cutoff = prewarped(mains_60 != 0 ? 42 : 35);
    for (int section = 0; section < kFlickerSections; ++section) {
      const Section analog = flicker_section(section, lamp_120 != 0 ? kLamp120 : kLamp230, cutoff);
      const Quadratic b = analog.numerator.bilinear(analog.denominator.c2 == 0);
      const Quadratic a = analog.denominator.bilinear(analog.denominator.c2 == 0);
      const double taps[kSectionTaps] = {b.c0, b.c1, b.c2, -a.c1, -a.c2};
      for (int tap = 0; tap < kSectionTaps; ++tap) {
        table.at[tap_index(lamp_120, mains_60, section, tap)] =
            nearest(taps[tap] / a.c0 * (1 << kTapFractionBits));
      }
    }
  }
  return table;
}

// Makes Pinst peak at 1 for 0.25 % at 8.8 Hz with the 230 V lamp. The square of a sine of amplitude
// A is A^2 / 2 with a ripple as large, of which the smoothing leaves 1 / (2 omega tau), to 0.05 %.
constexpr double flicker_gain() {
  constexpr double kHertz = 8.8;
  double peak = 0.0025 * 0.0025 / 2 * (1 + 1 / (4 * kPi * kHertz * kSmoothingSeconds));
  for (int section = 0; section < kFlickerSections; ++section) {
    const Section analog = flicker_section(section, kLamp230, 35);
    peak *= analog.numerator.size_squared(kHertz) / analog.denominator.size_squared(kHertz);
  }
  return 1 / peak;
}

}  // namespace design

inline constexpr FlickerFilters kFlickerFilters = design::flicker_filters();

}  // namespace sagitta::kernels
