#include "host/runtime/derived_settings.hpp"

#include <cmath>

namespace sagitta {

SettingValues derived_changes(const Setup& setup, const Config& next) {
  Grid at_the_inputs = setup.grid;
  at_the_inputs.nominal_voltage /= setup.config.ratios[abi::kLaneV1];
  at_the_inputs.nominal_current /= setup.config.ratios[abi::kLaneI1];
  const Grid grid = judged_grid(at_the_inputs, next);

  SettingValues changes;
  const auto note = [&](const char* key, std::optional<double> GridHints::* given,
                        double Grid::* value) {
    constexpr double kRoundingError = 1e-9;
    constexpr int kDigits = 9;
    const bool is_by_the_source = !(setup.config.grid.*given) && !(next.grid.*given);
    if (is_by_the_source && std::abs(grid.*value / setup.grid.*value - 1) > kRoundingError) {
      changes[key] = Json::significant(grid.*value, kDigits).text();
    }
  };
  note("nominal voltage", &GridHints::nominal_voltage, &Grid::nominal_voltage);
  note("nominal current", &GridHints::nominal_current, &Grid::nominal_current);
  return changes;
}

}  // namespace sagitta
