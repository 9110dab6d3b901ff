#include "host/measure/events/explain/labels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/measure/events/explain/signature.hpp"
#include "host/settings/lane_value.hpp"

namespace sagitta::explain {
namespace {

constexpr int kCyclesExamined = 10;
constexpr double kSmallestLoad = 0.02;  // Of the nominal current

std::optional<CycleValues> cycle_after(const Oscillogram& record, double cycles) {
  return record.cycle_at(static_cast<int>(std::lround(cycles * Oscillogram::kCycle)));
}

bool measures_three_voltages(const Setup& setup) {
  return voltage_channels(setup).size() == abi::kPhases;
}

bool has_second_harmonic(const CycleValues& cycle, const Setup& setup) {
  const double share = setup.config.saturation.second_harmonic / 100;
  return std::ranges::any_of(setup.event_lanes(), [&](uint32_t lane) {
    return std::abs(lane_value(cycle.second_harmonic, lane)) >= share * setup.nominal(lane);
  });
}

// The network's currents know nothing of what the voltage transformers make up.
bool currents_have_changed(const CycleValues& before, const CycleValues& during,
                           const Setup& setup) {
  return std::ranges::any_of(setup.phase_currents(), [&](uint32_t lane) {
    const double earlier = std::abs(before.fundamental.at(lane));
    return std::abs(std::abs(during.fundamental.at(lane)) - earlier) >
           std::max(0.2 * earlier, kSmallestLoad * setup.grid.nominal_current);
  });
}

bool has_load(const CycleValues& cycle, const Setup& setup) {
  return std::ranges::any_of(setup.phase_currents(), [&](uint32_t lane) {
    return std::abs(cycle.fundamental.at(lane)) > kSmallestLoad * setup.grid.nominal_current;
  });
}

// A core that only begins to saturate has little second harmonic, but much for the size of its dip.
bool shows_a_clean_dip(const CycleValues& cycle, const Setup& setup) {
  return std::ranges::any_of(setup.event_lanes(), [&](uint32_t lane) {
    const double left = std::abs(lane_value(cycle.fundamental, lane));
    return left < setup.config.limits.dip.threshold / 100 * setup.nominal(lane) &&
           std::abs(lane_value(cycle.second_harmonic, lane)) < 0.1 * (setup.nominal(lane) - left);
  });
}

// A line that rings down has lost its positive sequence. So have deeply saturated transformers, but
// beside those the load's current goes on.
bool is_still_supplied(const CycleValues& before, const CycleValues& cycle, const Setup& setup) {
  const PhaseOrder order = order_of_phases(before.fundamental);
  const Phasor healthy = Sequences::of(before.fundamental, abi::kLaneV1, order).positive;
  return has_load(cycle, setup) ||
         std::abs(Sequences::of(cycle.fundamental, abi::kLaneV1, order).positive - healthy) <
             0.25 * std::abs(healthy);
}

// A cycle that holds an edge of the dip has a second harmonic from the edge alone. Edges lie up to
// a cycle before the start's time stamp, and a cycle and a half before the end's.
std::string_view validity(const Oscillogram& record, const std::optional<CycleValues>& before,
                          double length, const Setup& setup) {
  const SaturationRule& rule = setup.config.saturation;
  // Only a star has no zero sequence in health, so on another supply a high one proves nothing.
  const bool sees_zero_sequence = View::of(setup).has_zero_voltage;
  const auto might_be_displaced = [&](const CycleValues& cycle) {
    return !sees_zero_sequence ||
           cycle.zero_sequence >= rule.zero_sequence / 100 * setup.grid.nominal_phase_voltage();
  };
  const auto is_confirmed = [&](const CycleValues& cycle) {
    return before && currents_have_changed(*before, cycle, setup);
  };
  // A core that is saturated for whole cycles shows a clean dip too. Beside a load that has not
  // noticed, only a shift of the star point is believed.
  const auto came_first = [&](const CycleValues& cycle) {
    const bool is_shift =
        before && is_displacement(Sequences::of(cycle.fundamental, abi::kLaneV1, {}) -
                                  Sequences::of(before->fundamental, abi::kLaneV1, {}));
    return shows_a_clean_dip(cycle, setup) && (is_shift || !has_load(cycle, setup));
  };

  int examined = 0;
  int saturated_in_a_row = 0;
  int longest = 0;
  bool has_lost_supply = false;
  for (; examined / 2.0 + 1 <= std::min<double>(length - 1.49, kCyclesExamined); ++examined) {
    const std::optional<CycleValues> cycle = cycle_after(record, examined / 2.0);
    if (!cycle) {
      break;
    }
    const bool saturated = has_second_harmonic(*cycle, setup) && might_be_displaced(*cycle);
    if (is_confirmed(*cycle) || (longest == 0 && !saturated && came_first(*cycle))) {
      return kInfoValid;
    }
    has_lost_supply = has_lost_supply || (before && !is_still_supplied(*before, *cycle, setup));
    saturated_in_a_row = saturated ? saturated_in_a_row + 1 : 0;
    longest = std::max(longest, saturated_in_a_row);
  }

  if (examined == 0) {
    const std::optional<CycleValues> around = cycle_after(record, -0.5);
    return around && (is_confirmed(*around) || !might_be_displaced(*around)) ? kInfoValid
                                                                             : kInfoUndecided;
  }
  if (longest == 0) {
    return kInfoValid;
  }
  const bool is_lasting = (longest + 1) / 2.0 >= rule.cycles;
  return sees_zero_sequence && is_lasting && !has_lost_supply ? kInfoFalse : kInfoUndecided;
}

// The zero sequence takes another path than the load's, and is left out.
Phasor phase_voltage(const CycleValues& cycle, uint32_t phase, const Setup& setup) {
  const Phasors& all = cycle.fundamental;
  return all.at(phase) - (measures_three_voltages(setup) ? (all[0] + all[1] + all[2]) / 3.0 : 0);
}

// The zero sequence of a fault downstream flows through the earthing or the capacitances behind the
// instrument. A compensating coil there looks like the capacitance of a healthy feeder, so the
// opposite case proves nothing.
std::optional<bool> has_earth_fault_downstream(Phasor voltage, Phasor current, const Setup& setup) {
  constexpr double kSmallestCurrent = 0.002;  // Of nominal
  const bool is_behind = turned(-voltage * std::conj(current), 30).real() > 0;
  return is_behind && std::abs(current) > kSmallestCurrent * setup.grid.nominal_current
             ? std::optional(true)
             : std::nullopt;
}

std::optional<bool> is_downstream(const CycleValues& before, const CycleValues& during,
                                  const Setup& setup) {
  constexpr double kSmallestCurrent = 0.01;  // Of nominal
  if (const View view = View::of(setup); view.has_zero_voltage) {
    const auto change_from = [&](uint32_t channel) {
      return Sequences::of(during.fundamental, channel, {}) -
             Sequences::of(before.fundamental, channel, {});
    };
    if (is_displacement(change_from(abi::kLaneV1))) {
      return view.has_zero_current
                 ? has_earth_fault_downstream(change_from(abi::kLaneV1).zero,
                                              change_from(abi::kLaneI1).zero, setup)
                 : std::nullopt;
    }
  }
  double voltage = 0;  // Sums of squares
  double current = 0;
  double voltage_change = 0;
  double current_change = 0;
  Phasor product;
  for (const uint32_t lane : setup.phase_currents()) {
    const uint32_t phase = lane - abi::kLaneI1;
    const Phasor delta_v =
        phase_voltage(during, phase, setup) - phase_voltage(before, phase, setup);
    const Phasor delta_i = during.fundamental.at(lane) - before.fundamental.at(lane);
    voltage += std::norm(phase_voltage(before, phase, setup));
    current += std::norm(before.fundamental.at(lane));
    voltage_change += std::norm(delta_v);
    current_change += std::norm(delta_i);
    product += delta_v * std::conj(delta_i);
  }
  if (std::sqrt(std::max(current, current_change)) <
      kSmallestCurrent * setup.grid.nominal_current) {
    return std::nullopt;
  }
  // Any source lies within 90 degrees of 60, and has under half the impedance of its load.
  const bool is_like_a_source = turned(-product, -60).real() > 0;
  return is_like_a_source && 4 * voltage_change * current < current_change * voltage;
}

}  // namespace

std::vector<std::string> label_dip(const Event& dip, const Oscillogram& record,
                                   const Setup& setup) {
  const double length =
      dip.open ? HUGE_VAL
               : to_seconds(dip.end - dip.start) / record.seconds_of(Oscillogram::kCycle);
  // A relay's record may begin less than two and a half cycles before its dip.
  std::optional<CycleValues> before = cycle_after(record, -2.5);
  before = before ? before : cycle_after(record, -2);
  std::vector<std::string> labels{std::string(validity(record, before, length, setup))};

  const std::optional<CycleValues> during = cycle_after(record, length >= 2 ? 0 : -0.5);
  const std::optional<bool> downstream =
      before && during ? is_downstream(*before, *during, setup) : std::nullopt;
  if (!downstream) {
    return labels;
  }
  const std::optional<VoltageLevel> own =
      setup.config.voltage_level ? setup.config.voltage_level : setup.grid.voltage_level();
  if (own) {
    const bool is_own = *downstream || own == VoltageLevel::kExtraHigh;
    const auto origin = static_cast<VoltageLevel>(static_cast<int>(*own) + (is_own ? 0 : 1));
    labels.push_back(fmt::format("{} origin", voltage_level_name(origin)));
  }
  labels.emplace_back(*downstream ? kInfoDownstream : kInfoUpstream);
  return labels;
}

}  // namespace sagitta::explain
