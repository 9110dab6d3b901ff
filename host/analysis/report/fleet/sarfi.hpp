// The system average RMS variation frequency index of IEEE 1564, as counts of dips.
#pragma once

#include "host/analysis/report/disturbances.hpp"

namespace sagitta::report {

using Dip = Disturbances::Point;

struct Sarfi {
  static constexpr std::array kThresholds{90, 80, 70, 50, 10};

  std::array<int, kThresholds.size()> below{};
  int beyond_itic = 0;
};

// The dips are in the order of time. Those that begin within a minute of a first one count once,
// and those that last over a minute not at all.
Sarfi sarfi_of(std::span<const Dip> dips);

}  // namespace sagitta::report
