// One 10/12-cycle window in volts, amperes and watts. What is not measured is NaN.
#pragma once

#include <array>
#include <limits>

#include "host/config/setup.hpp"

namespace sagitta {

constexpr double kUnmeasured = std::numeric_limits<double>::quiet_NaN();
constexpr int kHarmonicOrders = 64;  // Order 0 is DC

struct Window {
  struct Lane {
    Lane() { harmonics.fill(kUnmeasured); }

    double rms = kUnmeasured;
    double thd = kUnmeasured;
    std::array<double, kHarmonicOrders> harmonics{};  // Subgroups (IEC 61000-4-7)
  };

  // Active, and reactive of the fundamental; both are positive into a lagging load.
  struct Power {
    double active = kUnmeasured;
    double reactive = kUnmeasured;
  };

  std::array<Lane, kLaneNames.size()> lanes;
  std::array<Power, abi::kPhases> phases;
  Power total;
  double frequency = kUnmeasured;
};

// `spectrum` is null if its record was lost.
Window scale_window(const Setup& setup, const abi::WindowRecord& sums,
                    const abi::SpectrumRecord* spectrum);

// A window with nothing but the RMS values of one half-cycle record.
Window scale_half_cycle(const Setup& setup, const abi::HalfCycleRecord& record);

}  // namespace sagitta
