#include "host/config/setup.hpp"

#include <algorithm>

namespace sagitta {

static_assert(std::ranges::all_of(kLaneNames, [](const LaneName& name) {
  return kLaneNames.at(name.lane).lane == name.lane;
}));

bool Setup::measures(uint32_t lane) const {
  if (!front_end.connected.test(lane)) {
    return false;
  }
  switch (grid.wiring) {
    case Wiring::kSinglePhase:
      return !is_line_to_line(lane) && lane != abi::kLaneV2 && lane != abi::kLaneV3 &&
             lane != abi::kLaneI2 && lane != abi::kLaneI3;
    case Wiring::kThreeWire:
      return lane > abi::kLaneV3;
    case Wiring::kFourWire:
      break;
  }
  return true;
}

std::vector<uint32_t> Setup::event_lanes() const {
  const uint32_t first = grid.wiring == Wiring::kThreeWire ? abi::kLaneU12 : abi::kLaneV1;
  std::vector<uint32_t> lanes;
  for (uint32_t lane = first; lane < first + abi::kPhases; ++lane) {
    if (measures(lane)) {
      lanes.push_back(lane);
    }
  }
  return lanes;
}

double Setup::scale(uint32_t lane) const {
  return kLaneNames.at(lane).is_voltage ? front_end.volts_per_count : front_end.amperes_per_count;
}

}  // namespace sagitta
