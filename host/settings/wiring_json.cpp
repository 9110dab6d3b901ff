#include "host/settings/wiring_json.hpp"

#include <cmath>

namespace sagitta {

Json wiring_json(const Setup& setup) {
  const WiringRow& wiring = wiring_row(setup.grid.wiring);
  const auto from_reference = [&wiring](double degrees) {
    const double reference = wiring.supply.degrees_of(wiring.first_judged_lane());
    return Json::rounded(std::remainder(degrees - reference, 360), 3);
  };

  Json voltages = Json::array();
  for (const LaneName& name : kLaneNames) {
    if (is_phase_or_line(name.lane) && setup.measures(name.lane)) {
      voltages.append(
          Json::object({{"code", name.code()},
                        {"nominal", setup.nominal(name.lane)},
                        {"degrees", from_reference(wiring.supply.degrees_of(name.lane))}}));
    }
  }
  Json currents = Json::array();
  for (const uint32_t lane : setup.phase_currents()) {
    if (!setup.derives(lane)) {
      const SupplyPhase& phase = wiring.supply.phases.at(lane - abi::kLaneI1);
      currents.append(Json::object(
          {{"code", kLaneNames.at(lane).code()}, {"degrees", from_reference(phase.load_degrees)}}));
    }
  }
  Json without_neutral = Json::array();
  for (const WiringRow& row : wiring_rows()) {
    if (!row.has_neutral()) {
      without_neutral.append(row.name);
    }
  }
  return Json::object({{"choices", wiring_names()},
                       {"without_neutral", std::move(without_neutral)},
                       {"voltages", std::move(voltages)},
                       {"currents", std::move(currents)}});
}

}  // namespace sagitta
