// What the instrument reads at one time, in volts, amperes and watts. What is not measured is NaN.
// A 10/12-cycle window fills in most; the 10 s frequency, Pst and Plt come in readings of their
// own.
#pragma once

#include <array>
#include <limits>

#include "host/config/setup.hpp"

namespace sagitta {

constexpr double kUnmeasured = std::numeric_limits<double>::quiet_NaN();
constexpr int kHarmonicOrders = 64;  // Order 0 is DC

struct Readings {
  using PerOrder = std::array<double, kHarmonicOrders>;

  struct Lane {
    Lane() {
      harmonics.fill(kUnmeasured);
      interharmonics = angles = harmonics;
    }

    double rms = kUnmeasured;
    double deviation = kUnmeasured;  // Of the RMS from nominal, in percent
    double thd = kUnmeasured;
    double signalling = kUnmeasured;
    double pinst = kUnmeasured;  // The highest since the window before
    double pst = kUnmeasured;
    double plt = kUnmeasured;
    PerOrder harmonics{};       // Subgroups (IEC 61000-4-7)
    PerOrder interharmonics{};  // Centred subgroups, between this order and the next
    PerOrder angles{};          // Degrees
  };

  // Active, and reactive of the fundamental; both are positive into a lagging load.
  struct Power {
    double active = kUnmeasured;
    double reactive = kUnmeasured;
  };

  // Of the fundamentals. The unbalances are percent of the positive sequence.
  struct Sequences {
    double positive = kUnmeasured;
    double negative = kUnmeasured;
    double zero = kUnmeasured;
    double unbalance = kUnmeasured;
    double zero_unbalance = kUnmeasured;
  };

  std::array<Lane, kLaneNames.size()> lanes;
  std::array<Power, abi::kPhases> phases;
  Power total;
  Sequences voltages;
  Sequences currents;
  double frequency = kUnmeasured;
  double frequency_10s = kUnmeasured;
};

}  // namespace sagitta
