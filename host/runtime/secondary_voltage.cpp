#include "host/runtime/secondary_voltage.hpp"

#include <fmt/core.h>

#include "host/base/input_error.hpp"
#include "host/settings/setting_reader.hpp"

namespace sagitta {

// The evidence is the voltage that the inputs are made for: as a primary value the given one would
// leave them next to nothing, and as a secondary one it suits them. A sensor of a few volts fails
// the second test, and so keeps its primary value.
std::optional<std::string> convert_secondary_voltage(SettingValues& changes, const Settings& in_use,
                                                     const Setup& setup) try {
  constexpr const char* kKey = "nominal voltage";
  constexpr double kNextToNothing = 0.05;
  constexpr Range kSuitable{0.1, 5};
  const SettingValues present = values_of(JsonField::parse(in_use.config.document, ""));
  SettingReader reader(JsonField::parse(to_json(overlaid(present, changes)), ""));
  const Config config = read_config(reader);
  if (!changes.contains(kKey) || !config.grid.nominal_voltage ||
      config.voltage_range != setup.config.voltage_range) {
    return std::nullopt;
  }
  const double given = *config.grid.nominal_voltage;
  const double ratio = config.ratios[abi::kLaneV1];
  const double at_inputs = setup.grid.nominal_phase_voltage() / setup.config.ratios[abi::kLaneV1];
  const double share = config.grid.over(setup.grid).nominal_phase_voltage() / at_inputs;
  if (share / ratio >= kNextToNothing || share < kSuitable.low || share > kSuitable.high) {
    return std::nullopt;
  }
  changes[kKey] = Json(given * ratio).text();
  return fmt::format(
      R"(with a voltage ratio of {:.6g}, a "nominal voltage" of {:.6g} V can only be a secondary one, so it is set to {:.6g} V)",
      ratio, given, given * ratio);
} catch (const InputError&) {
  return std::nullopt;  // The upload itself names the mistake
}

}  // namespace sagitta
