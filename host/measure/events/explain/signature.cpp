#include "host/measure/events/explain/signature.hpp"

#include <algorithm>

namespace sagitta::explain {
namespace {

constexpr int kCycle = Oscillogram::kCycle;

// A dip is stamped up to a cycle and a half after its step. So is the end of a stage, where a
// breaker's first pole may open half a cycle before its last.
constexpr int kLatestStamp = 3 * kCycle / 2;
constexpr int kPoleSpread = kCycle / 2;

// The phasors come from the end of the first stage or of its fifth cycle, when transients have died
// down.
constexpr int kLatestEnd = 5 * kCycle;
constexpr int kLongestWindow = 5 * kCycle / 2;

// Of the dip's own change. Beyond this, the phasors mix the first stage with what came after it.
constexpr double kLargestMovement = 0.5;

// The angle by which the voltages advance in a cycle of the oscillogram. A large one is a
// disturbance.
double drift_of(const Oscillogram& record, int first, const Phasors& later) {
  constexpr double kLargestDrift = 4 * kRadiansInDegree;
  const std::optional<CycleValues> earlier = record.cycle_at(first - kCycle);
  Phasor product;
  for (uint32_t channel = abi::kLaneV1; earlier && channel <= abi::kLaneV3; ++channel) {
    product += later.at(channel) * std::conj(earlier->fundamental.at(channel));
  }
  return std::abs(std::arg(product)) < kLargestDrift ? std::arg(product) : 0;
}

}  // namespace

View View::of(const Setup& setup) {
  const WiringRow& wiring = wiring_row(setup.grid.wiring);
  View view;
  view.has_three_voltages =
      wiring.supply.is_star() && voltage_channels(setup).size() == abi::kPhases;
  view.has_three_currents = setup.phase_currents().size() == abi::kPhases;
  view.has_zero_voltage = view.has_three_voltages && setup.front_end.sees_earth;
  view.has_zero_current = view.has_three_currents && wiring.currents == CurrentInputs::kEachPhase;
  return view;
}

std::vector<uint32_t> voltage_channels(const Setup& setup) {
  if (has_neutral(setup.grid.wiring)) {
    return setup.event_lanes();
  }
  return {abi::kLaneV1, abi::kLaneV2, abi::kLaneV3};
}

PhaseOrder order_of_phases(const Phasors& healthy) {
  const Sequences as_named = Sequences::of(healthy, abi::kLaneV1, {});
  return std::abs(as_named.negative) > std::abs(as_named.positive) ? PhaseOrder{{0, 2, 1}}
                                                                   : PhaseOrder();
}

bool is_displacement(const Sequences& voltage_change) {
  return std::abs(voltage_change.zero) >
         4 * std::max(std::abs(voltage_change.positive), std::abs(voltage_change.negative));
}

std::optional<Signature> Signature::find(const Oscillogram& record, double first_stage_s,
                                         const Setup& setup) {
  const std::optional<int> inception =
      record.find_step(voltage_channels(setup), -kLatestStamp - kCycle, kCycle / 4);
  if (!inception) {
    return std::nullopt;
  }
  int first_before = *inception - kCycle - kCycle / 8;
  first_before += record.cycle_at(first_before) ? 0 : kCycle / 8;
  const std::optional<CycleValues> before = record.cycle_at(first_before);

  const int stage_end = record.point_at(first_stage_s) - kLatestStamp;
  const int length = std::clamp(
      std::max(stage_end - kPoleSpread - *inception, std::min(stage_end - *inception, 2 * kCycle)),
      kCycle, kLatestEnd);
  const int settling = std::min(length - kCycle, kCycle / 4);
  const int first = *inception + std::max(length - kLongestWindow, settling);
  const std::optional<CycleValues> during = record.steady_values(first, *inception + length);
  if (!before || !during) {
    return std::nullopt;
  }

  Signature signature{*inception, before->fundamental, *during,
                      order_of_phases(before->fundamental)};
  const double cycles_between = ((first + *inception + length) / 2.0 - first_before) / kCycle - 0.5;
  const Phasor advance =
      std::polar(1.0, cycles_between * drift_of(record, first_before, signature.before));
  for (Phasor& phasor : signature.before) {
    phasor *= advance;
  }
  double change = 0;
  double movement = 0;
  const CycleValues first_cycle = record.cycle_at(*inception).value_or(*during);
  for (const uint32_t channel : voltage_channels(setup)) {
    change += std::norm(during->fundamental.at(channel) - signature.before.at(channel));
    movement += std::norm(during->fundamental.at(channel) - first_cycle.fundamental.at(channel));
  }
  signature.is_steady = movement < kLargestMovement * kLargestMovement * change;
  return signature;
}

}  // namespace sagitta::explain
