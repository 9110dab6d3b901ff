// Symmetrical components (Fortescue) of a dip's phasors.
#pragma once

#include <numbers>

#include "host/measure/events/explain/oscillogram.hpp"

namespace sagitta::explain {

constexpr double kRadiansInDegree = std::numbers::pi / 180;

inline Phasor turned(Phasor value, double degrees) {
  return value * std::polar(1.0, degrees * kRadiansInDegree);
}

inline double angle_of(Phasor value) {
  return std::arg(value) / kRadiansInDegree;
}

// The phases in the order in which they follow one another, from the one that the angles refer to.
struct PhaseOrder {
  std::array<uint32_t, abi::kPhases> phases{0, 1, 2};

  PhaseOrder from(int place) const {
    return {{phases.at(place % 3), phases.at((place + 1) % 3), phases.at((place + 2) % 3)}};
  }
};

struct Sequences {
  Phasor zero;
  Phasor positive;
  Phasor negative;

  // `first_channel` is that of V1 or of I1.
  static Sequences of(const Phasors& all, uint32_t first_channel, const PhaseOrder& order) {
    const Phasor a = all.at(first_channel + order.phases[0]) / 3.0;
    const Phasor b = all.at(first_channel + order.phases[1]) / 3.0;
    const Phasor c = all.at(first_channel + order.phases[2]) / 3.0;
    return {a + b + c, a + turned(b, kPhaseStepDegrees) + turned(c, -kPhaseStepDegrees),
            a + turned(b, -kPhaseStepDegrees) + turned(c, kPhaseStepDegrees)};
  }

  Sequences operator-(const Sequences& other) const {
    return {zero - other.zero, positive - other.positive, negative - other.negative};
  }
};

}  // namespace sagitta::explain
