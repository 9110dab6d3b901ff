#include "host/analysis/replay/level_census.hpp"

#include <utility>

#include "host/settings/lane_value.hpp"

namespace sagitta::replay {
namespace {

constexpr double kSteadyChange = 0.02;   // From one cycle to the next
constexpr double kEnergisedShare = 0.4;  // Of the highest level, which may be a swell to 200 %
constexpr double kPlateauWidth = 0.01;
constexpr double kDwellingWidth = 0.001;

int logarithmic_bin(double level, double width) {
  return static_cast<int>(std::lround(std::log(std::max(level, 1e-12)) / width));
}

bool are_one_level(double one, double other) {
  return std::abs(one - other) <= 0.04 * std::max(one, other);
}

}  // namespace

void LevelCensus::Dwellings::add(double level) {
  if (last_) {
    const bool stays = std::abs(level - *last_) < kSteadyChange * level;
    const bool turns = !before_last_ || (*last_ - *before_last_) * (level - *last_) < 0;
    if (stays || turns) {
      bins_.insert(logarithmic_bin(*last_, kDwellingWidth));
    }
  }
  before_last_ = last_;
  last_ = level;
}

bool LevelCensus::Dwellings::any_between(double low, double high) const {
  const auto found = bins_.lower_bound(logarithmic_bin(low, kDwellingWidth));
  return found != bins_.end() && *found <= logarithmic_bin(high, kDwellingWidth);
}

LevelCensus::LevelCensus(const Patch& patch, int nominal_frequency)
    : wiring_(patch.wiring()), period_(1.0 / nominal_frequency) {
  const WiringRow& row = wiring_row(wiring_);
  for (uint32_t phase = 0; phase < row.voltage_inputs; ++phase) {
    if (patch.connected()[row.first_judged_lane() + phase]) {
      phases_.push_back(phase);
    }
  }
  first_lane_ = row.first_judged_lane();
}

void LevelCensus::add(std::span<const Inputs> rows, double step) {
  while (!rows.empty()) {
    size_t count = 0;
    double elapsed = elapsed_;
    bool closes = false;
    for (; count < rows.size() && !closes; ++count) {
      elapsed += step;
      closes = elapsed + step / 2 >= period_;
    }
    elapsed_ = elapsed;
    add_energies(rows.first(count), step);
    rows = rows.subspan(count);
    if (closes) {
      close_cycle();
      energies_ = {};
      elapsed_ = 0;
    }
  }
}

// Also of phases that are not recorded, which spares a choice for each sample.
void LevelCensus::add_energies(std::span<const Inputs> rows, double step) {
  const auto add_from = [&](auto first_lane) {
    std::array energies = energies_;
    for (const Inputs& row : rows) {
#pragma GCC unroll 3
      for (uint32_t phase = 0; phase < abi::kPhases; ++phase) {
        const double voltage = lane_value(row, first_lane() + phase);
        energies[phase] += voltage * voltage * step;
      }
    }
    energies_ = energies;
  };
  if (is_line_to_line(first_lane_)) {
    add_from(std::integral_constant<uint32_t, abi::kLaneU12>());
  } else {
    add_from(std::integral_constant<uint32_t, abi::kLaneV1>());
  }
}

void LevelCensus::close_cycle() {
  double strongest = 0;
  double weakest = phases_.empty() ? 0 : INFINITY;
  for (const uint32_t phase : phases_) {
    const double share = wiring_row(wiring_).supply.phases.at(phase).share;
    const double level = std::sqrt(energies_.at(phase) / elapsed_) / share;
    strongest = std::max(strongest, level);
    weakest = std::min(weakest, level);
  }
  // The first cycle counts as steady, since a fault recorder may keep only one before the fault.
  if (cycles_ == 0 || std::abs(strongest - previous_) < kSteadyChange * strongest) {
    const Plateau fresh{.first_volts = strongest, .first_cycle = cycles_};
    Plateau& plateau =
        plateaus_.try_emplace(logarithmic_bin(strongest, kPlateauWidth), fresh).first->second;
    plateau.last_cycle = cycles_;
    plateau.cycles += 1;
    plateau.is_balanced = plateau.is_balanced || weakest > 0.9 * strongest;
  }
  if (!std::exchange(cycle_has_gap_, false)) {
    weakest_.add(weakest);
    strongest_.add(strongest);
  }
  highest_ = std::max(highest_, strongest);
  previous_ = strongest;
  ++cycles_;
}

// A line that is energised only in the last cycles has no plateau, and its highest cycle stands in.
std::vector<LevelCensus::Plateau> LevelCensus::energised_plateaus() const {
  constexpr double kDeadShare = 0.1;
  const double top = plateaus_.empty() ? 0 : plateaus_.rbegin()->second.first_volts;
  if (plateaus_.empty() || top < kDeadShare * highest_) {
    return {{.first_volts = highest_}};
  }
  std::vector<Plateau> energised;
  for (const auto& [bin, plateau] : plateaus_) {
    if (plateau.first_volts >= kEnergisedShare * top) {
      energised.push_back(plateau);
    }
  }
  return energised;
}

std::vector<HeldLevel> LevelCensus::held_levels() const {
  const std::vector<Plateau> plateaus = energised_plateaus();
  const auto cycles_near = [&](const Plateau& centre) {
    int64_t cycles = 0;
    for (const Plateau& other : plateaus) {
      cycles += are_one_level(other.first_volts, centre.first_volts) ? other.cycles : 0;
    }
    return std::pair(cycles, centre.cycles);
  };
  const double opening = std::ranges::min(plateaus, {}, &Plateau::first_cycle).first_volts;
  const double longest = std::ranges::max(plateaus, {}, cycles_near).first_volts;
  const double closing = std::ranges::max(plateaus, {}, &Plateau::last_cycle).first_volts;

  std::vector<HeldLevel> levels;
  for (const double volts : {opening, longest, closing}) {
    const auto is_balanced_there = [&](const Plateau& plateau) {
      return plateau.is_balanced && are_one_level(plateau.first_volts, volts);
    };
    levels.push_back({.volts = are_one_level(volts, opening) ? opening : volts,
                      .is_balanced = std::ranges::any_of(plateaus, is_balanced_there),
                      .opens = are_one_level(volts, opening),
                      .closes = are_one_level(volts, closing),
                      .lasts_longest = are_one_level(volts, longest)});
  }
  return levels;
}

bool LevelCensus::weakest_dwelt_between(double low, double high) const {
  return weakest_.any_between(low, high);
}

bool LevelCensus::strongest_dwelt_between(double low, double high) const {
  return strongest_.any_between(low, high);
}

}  // namespace sagitta::replay
