#include "host/measure/events/explain/fault_type.hpp"

#include <cmath>

namespace sagitta::explain {
namespace {

using Kind = FaultType::Kind;

// Limits of |k|. Motors and generators move it from 1, since their two impedances differ.
constexpr double kBalanced = 0.15;
constexpr double kLeastOfOnePhase = 0.7;
// Two phases to earth have |k| = Z0 / (Z0 + Z2), up to 0.75 where the earthing is effective.
constexpr double kLeastWithoutEarth = 0.8;
constexpr double kLargest = 2;

// The turn of k from the high side of a Dy11 or Dy5 transformer to its low side. Dy1 turns it back.
constexpr double kTurnOfDy11 = -60;

int nearest_step(double degrees, double step, int steps) {
  return (static_cast<int>(std::lround(degrees / step)) % steps + steps) % steps;
}

// The star point moves against the faulted phase's voltage. Resistance in the fault turns that back
// by up to 90 degrees on an isolated network, and a little either way on a compensated one.
FaultType displacing_fault(const Signature& signature) {
  constexpr double kUsualLag = 15;
  const Phasor healthy = Sequences::of(signature.before, abi::kLaneV1, signature.order).positive;
  const double lag = -angle_of(-signature.voltage_change().zero / healthy) - kUsualLag;
  return {Kind::kToEarth, signature.order.from(nearest_step(lag, kPhaseStepDegrees, 3))};
}

// Only a path to earth lowers one phase and raises both others.
bool raises_the_healthy_phases(const Signature& signature) {
  int risen = 0;
  for (uint32_t channel = abi::kLaneV1; channel <= abi::kLaneV3; ++channel) {
    risen += static_cast<int>(std::abs(signature.during.fundamental.at(channel)) >
                              1.1 * std::abs(signature.before.at(channel)));
  }
  return risen == 2;
}

// Empty if the instrument sees no zero sequence at all.
std::optional<bool> involves_earth(const Signature& signature, bool by_currents,
                                   const Setup& setup) {
  const View view = View::of(setup);
  const Sequences voltage = signature.voltage_change();
  const Sequences current = signature.current_change();
  const bool sees_current = by_currents && view.has_zero_current;
  if (!view.has_zero_voltage && !sees_current) {
    return std::nullopt;
  }
  const double noise = 0.005 * setup.grid.nominal_phase_voltage();
  return (view.has_zero_voltage &&
          std::abs(voltage.zero) > std::max(noise, 0.06 * std::abs(voltage.positive))) ||
         (sees_current && std::abs(current.zero) > 0.08 * std::abs(current.positive));
}

FaultType two_phase_fault(Phasor k, bool is_to_earth, const PhaseOrder& order) {
  return {is_to_earth ? Kind::kTwoPhasesToEarth : Kind::kTwoPhases,
          order.from(nearest_step(angle_of(-k), kPhaseStepDegrees, 3))};
}

bool is_like_one_phase(Phasor k) {
  return nearest_step(angle_of(k), kPhaseStepDegrees / 2, 6) % 2 == 0;
}

// Where the zero sequence is unknown, only a small |k| shows that two phases touch earth.
FaultType fault_without_zero_sequence(Phasor k, const PhaseOrder& order) {
  if (is_like_one_phase(k) && std::abs(k) >= kLeastOfOnePhase) {
    return {Kind::kToEarth, order.from(nearest_step(angle_of(k), kPhaseStepDegrees, 3))};
  }
  return two_phase_fault(k, std::abs(k) < kLeastWithoutEarth, order);
}

// Without a setting, the vector group is the usual one where that frequency is used.
FaultType fault_beyond_transformer(Phasor k, bool is_upstream, const PhaseOrder& order,
                                   const Setup& setup) {
  const VectorGroup group = setup.config.upstream_transformer;
  const bool is_dy1 = is_upstream && group != VectorGroup::kUnknown
                          ? group == VectorGroup::kDy1
                          : setup.grid.nominal_frequency == 60;
  const double turn = is_dy1 == is_upstream ? -kTurnOfDy11 : kTurnOfDy11;
  FaultType type = fault_without_zero_sequence(turned(k, -turn), order);
  type.is_beyond_transformer = true;
  return type;
}

}  // namespace

std::string FaultType::name() const {
  constexpr std::array kOne{"A", "B", "C"};
  constexpr std::array kOtherTwo{"BC", "CA", "AB"};
  if (kind == Kind::kThreePhases) {
    return "ABC";
  }
  const uint32_t phase = order.phases.front();
  return std::string(kind == Kind::kToEarth ? kOne.at(phase) : kOtherTwo.at(phase)) +
         (kind == Kind::kTwoPhases ? "" : "G");
}

std::optional<FaultType> classify_fault(const Signature& signature, bool by_currents,
                                        bool is_upstream, const Setup& setup) {
  if (View::of(setup).has_zero_voltage && is_displacement(signature.voltage_change())) {
    return displacing_fault(signature);
  }
  const Sequences change = by_currents ? signature.current_change() : signature.voltage_change();
  const Phasor k = change.negative / change.positive;
  if (!(std::abs(k) < kLargest)) {
    return View::of(setup).has_zero_voltage && raises_the_healthy_phases(signature)
               ? std::optional(displacing_fault(signature))
               : std::nullopt;
  }
  if (std::abs(k) < kBalanced) {
    return FaultType{Kind::kThreePhases, signature.order};
  }
  const std::optional<bool> is_to_earth = involves_earth(signature, by_currents, setup);
  if (is_to_earth == true) {
    const FaultType type = fault_without_zero_sequence(k, signature.order);
    return type.kind == Kind::kToEarth ? type : two_phase_fault(k, true, signature.order);
  }
  const bool is_said_to_be_beyond =
      is_upstream && setup.config.upstream_transformer != VectorGroup::kUnknown;
  // No fault on this side has a positive k without a zero sequence.
  if (is_said_to_be_beyond ||
      (is_like_one_phase(k) && (is_to_earth || std::abs(k) < kLeastOfOnePhase))) {
    return fault_beyond_transformer(k, !by_currents, signature.order, setup);
  }
  return fault_without_zero_sequence(k, signature.order);
}

}  // namespace sagitta::explain
