#include "host/outputs/instrument_state.hpp"

#include <fmt/core.h>

#include <cmath>

namespace sagitta {

std::vector<std::string> InstrumentState::causes_of_alarm() const {
  std::vector<std::string> causes;
  causes.reserve(faults.size() + output_faults.size() + 1);
  for (const auto& [fault, cause] : faults) {
    causes.push_back(cause);
  }
  for (const auto& [key, cause] : output_faults) {
    causes.push_back(cause);
  }
  if (is_stale()) {
    causes.emplace_back("no measurements are coming from the fabric");
  }
  return causes;
}

std::optional<uint32_t> lane_far_from_nominal(const Window& window, const Setup& setup) {
  double furthest = 20;  // Percent
  std::optional<uint32_t> found;
  for (const uint32_t lane : setup.event_lanes()) {
    if (const double deviation = std::abs(window.readings.lanes.at(lane).deviation);
        deviation > furthest) {
      furthest = deviation;
      found = lane;
    }
  }
  return found;
}

std::vector<std::string> InstrumentState::warnings() const {
  constexpr std::chrono::seconds kLongerThanADip(5);
  const bool has_stayed =
      far_from_nominal_since && window->end - *far_from_nominal_since >= kLongerThanADip;
  const std::optional<uint32_t> lane =
      has_stayed ? lane_far_from_nominal(*window, *setup) : std::nullopt;
  if (!lane) {
    return {};
  }
  const double volts = window->readings.lanes.at(*lane).rms;
  return {fmt::format(
      R"({} stays at {:.5g} V, which is {:.0f} % of the nominal voltage; if the grid is sound, check "nominal voltage", "voltage ratio" and "wiring")",
      kLaneNames.at(*lane).code(), volts, 100 * volts / setup->nominal(*lane))};
}

}  // namespace sagitta
