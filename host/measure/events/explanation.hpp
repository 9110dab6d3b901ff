// What the samples say about a dip or a transient, beyond its class A figures.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sagitta {

constexpr std::string_view kCauseFault = "fault";
constexpr std::string_view kCauseMotorStart = "motor start";
constexpr std::string_view kCauseEnergising = "transformer energising";
constexpr std::string_view kCauseCapacitor = "capacitor switching";
constexpr std::string_view kCauseUnknown = "unknown";

// The kinds of a stage. One that is no part of a fault's course is a dip or an interruption.
constexpr std::string_view kStageFault = "fault";
constexpr std::string_view kStageClearing = "clearing";
constexpr std::string_view kStageDeadTime = "dead time";
constexpr std::string_view kStageReclosing = "reclosing";

// A part of a dip between two steps of the voltage. The stages fill the dip without gaps.
struct DipStage {
  std::string kind;
  double offset_s = 0;  // From the dip's start
  double duration_s = 0;
  double magnitude = 0;  // The lowest Urms(1/2) apart from the steps, in percent
  std::vector<std::string> phases{};
};

struct GridFault {
  std::string type;                    // Its phases, and G for earth: AG, BC, CAG, ABC
  bool is_beyond_transformer = false;  // The phases are then those of the far side
  std::optional<double> current_a{};
  std::optional<double> clearing_s{};
  std::optional<double> distance_km{};
};

struct Explanation {
  std::string cause{kCauseUnknown};
  std::vector<DipStage> stages{};
  std::optional<double> phase_jump_deg{};
  std::optional<GridFault> fault{};
};

}  // namespace sagitta
