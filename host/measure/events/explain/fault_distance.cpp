#include "host/measure/events/explain/fault_distance.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sagitta::explain {
namespace {

using Kind = FaultType::Kind;

// The phase error that instrument transformers may have together, in radians. With the fault's
// resistance it gives an error of the reactance.
constexpr double kPhaseError = 0.005;

// A line's ohms are primary, and a recording's values may be secondary.
std::optional<double> primary_ohms_per_ohm(const Setup& setup) {
  const auto ratio_of = [&setup](uint32_t lane) {
    const LaneTransformer transformer = setup.transformer(lane);
    return transformer.values_are_secondary
               ? transformer.plate.primary / transformer.plate.secondary
               : 1;
  };
  const bool is_known = setup.grid.voltage_level() || ratio_of(abi::kLaneV1) != 1;
  return is_known ? std::optional(ratio_of(abi::kLaneV1) / ratio_of(abi::kLaneI1)) : std::nullopt;
}

// A current transformer that saturates shows low harmonics, and shifts the fundamental.
bool has_distorted_currents(const CycleValues& values) {
  double fundamental = 0;
  double harmonics = 0;
  for (uint32_t lane = abi::kLaneI1; lane <= abi::kLaneI3; ++lane) {
    fundamental += std::norm(values.fundamental.at(lane));
    harmonics +=
        std::norm(values.second_harmonic.at(lane)) + std::norm(values.third_harmonic.at(lane));
  }
  return harmonics > 0.1 * 0.1 * fundamental;
}

// On an isolated network, an earth fault draws only the small current of the capacitances.
bool has_earth_loop(const Signature& signature, const View& view) {
  const Phasor source = -signature.voltage_change().zero / signature.current_change().zero;
  return view.has_zero_voltage && view.has_zero_current && angle_of(source) > -45;
}

class FaultLoop {
 public:
  FaultLoop(const Signature& signature, const FaultType& type, Phasor positive_per_km,
            Phasor zero_per_km)
      : kind_(type.kind),
        positive_(positive_per_km),
        zero_(zero_per_km),
        voltage_(Sequences::of(signature.during.fundamental, abi::kLaneV1, type.order)),
        current_(Sequences::of(signature.during.fundamental, abi::kLaneI1, type.order)),
        voltage_before_(Sequences::of(signature.before, abi::kLaneV1, type.order).positive),
        current_before_(Sequences::of(signature.before, abi::kLaneI1, type.order)) {}

  // For a fault at `km`: the better distance that follows from it, and the fault's resistance.
  std::pair<double, double> refine(double km) const {
    const Sequences drop{zero_ * current_.zero, positive_ * current_.positive,
                         positive_ * current_.negative};
    const Sequences at_fault =
        voltage_ - Sequences{km * drop.zero, km * drop.positive, km * drop.negative};
    const Phasor load =
        current_before_.positive / (voltage_before_ - km * positive_ * current_before_.positive);
    // Generation beyond the fault is more like a fixed current.
    const Sequences into_fault =
        current_ - (load.real() > 0
                        ? Sequences{0, load * at_fault.positive, load * at_fault.negative}
                        : current_before_);
    const Phasor polarising = std::conj(around_loop({0, into_fault.positive, into_fault.negative}));
    const double better =
        (around_loop(voltage_) * polarising).imag() / (around_loop(drop) * polarising).imag();
    return {better, std::abs(around_loop(at_fault) / around_loop(drop) * positive_)};
  }

 private:
  Phasor around_loop(const Sequences& parts) const {
    if (kind_ == Kind::kToEarth) {
      return parts.zero + parts.positive + parts.negative;
    }
    return kind_ == Kind::kThreePhases ? parts.positive : parts.positive - parts.negative;
  }

  Kind kind_;
  Phasor positive_;  // The line's ohms a kilometre
  Phasor zero_;
  Sequences voltage_;
  Sequences current_;
  Phasor voltage_before_;
  Sequences current_before_;
};

}  // namespace

std::optional<double> distance_to_fault(const Signature& signature, const FaultType& type,
                                        const Setup& setup) {
  const std::optional<LineImpedance>& line = setup.config.line;
  const std::optional<double> ratio = primary_ohms_per_ohm(setup);
  if (!line || !ratio || type.is_beyond_transformer || has_distorted_currents(signature.during) ||
      (type.kind == Kind::kToEarth && !has_earth_loop(signature, View::of(setup)))) {
    return std::nullopt;
  }
  const FaultLoop loop(signature, type, Phasor(line->r1, line->x1) / *ratio,
                       Phasor(line->r0, line->x0) / *ratio);
  constexpr int kMostRounds = 50;
  constexpr double kSettledKm = 1e-4;
  double km = 0;
  for (int round = 0; round < kMostRounds; ++round) {
    const auto [better, resistance] = loop.refine(km);
    if (std::abs(better - std::exchange(km, better)) < kSettledKm) {
      const double uncertainty_km = kPhaseError * resistance * *ratio / line->x1;
      const bool is_sound =
          km > -0.05 - uncertainty_km && uncertainty_km < std::max(0.25 * km, 0.25);
      return is_sound ? std::optional(std::max(km, 0.0)) : std::nullopt;
    }
  }
  return std::nullopt;
}

}  // namespace sagitta::explain
