// Everything that is fixed for one run of the fabric.
#pragma once

#include <bitset>
#include <limits>
#include <vector>

#include "driver/abi.hpp"
#include "host/base/time.hpp"
#include "host/settings/config.hpp"
#include "host/settings/lanes.hpp"

namespace sagitta {

constexpr float kFullScale = 1 << (abi::kSampleBits - 1);  // Counts

// The RMS counts that a front end should give at nominal level. Full scale then holds 200 % with a
// crest factor of 2.
constexpr double kNominalCounts = 32000;

// The transformer through which a lane is measured, and the side of it that the values are of.
struct LaneTransformer {
  RatingPlate plate{1, 1};
  bool values_are_secondary = false;
};

// The analogue front end: how the converter's counts relate to the terminals, and which lanes are
// connected.
struct FrontEnd {
  double volts_per_count = 1;
  double amperes_per_count = 1;
  std::bitset<abi::kLanes> connected;
  double bandwidth_hz = std::numeric_limits<double>::infinity();
  bool sees_earth = true;  // False if only line voltages reach the inputs
  std::array<LaneTransformer, abi::kChannels> recorded_through{};  // As a recording states it

  double scale(uint32_t lane) const;
};

// Turns the grid at the terminals into the grid that is judged: the transformers' ratios make its
// values primary, and the user's wiring and nominal values replace the source's.
Grid judged_grid(Grid grid, const Config& config);

// Where results come from. The store holds the numbers.
enum class Origin : uint8_t {
  kMeasured,
  kOwnFiles,   // Imported, with the setup that they were measured with
  kOtherFiles  // Imported, with a setup that was inferred
};

struct Setup {
  Config config;
  Grid grid;
  FrontEnd front_end;
  Utc start;  // The time of the first frame
  bool is_simulated = false;
  Origin origin = Origin::kMeasured;
  std::vector<std::string> import_notes{};  // Sentences on the values' source, and on guesses

  // Whether the lane is connected and has a meaning in this wiring.
  bool measures(uint32_t lane) const;

  // Whether the lane is a current that the fabric computes from the other two.
  bool derives(uint32_t lane) const;

  // The voltages on which dips, swells and interruptions are judged.
  std::vector<uint32_t> event_lanes() const;

  // The phase currents that are measured or derived.
  std::vector<uint32_t> phase_currents() const;

  // The lanes that a waveform holds: voltages first, and none that is the difference of two others.
  std::vector<uint32_t> recorded_lanes() const;

  // Primary volts or amperes in a count.
  double scale(uint32_t lane) const;

  // That of the settings, or else the one that a recording states.
  LaneTransformer transformer(uint32_t lane) const;

  // The lane's own 100 %, in primary volts or amperes. A high leg has a higher one than the others.
  double nominal(uint32_t lane) const;
};

}  // namespace sagitta
