
#include "app/commands.hpp"
#include "host/analysis/replay/replay.hpp"
#include "host/base/files.hpp"
#include "host/base/input_error.hpp"
#include "host/base/json.hpp"
#include "host/base/log.hpp"
#include "host/base/system_clock.hpp"
#include "host/formats/open.hpp"
#include "host/formats/recording/input.hpp"
#include "host/runtime/settings.hpp"
#include "sim/scenario/generator.hpp"

namespace sagitta::app {
namespace {

constexpr size_t kLargestScenario = size_t{4} << 20;

sim::Scenario load_scenario(const std::string& source) {
  if (source == "demo") {
    return sim::demo_scenario(std::chrono::floor<std::chrono::milliseconds>(wall_clock()));
  }
  if (recording::extension_of(source) != ".json") {
    open_input(source);  // A file that is not there should be reported as that
    throw InputError(
        "{}: by its name it is neither a scenario (.json) nor a recording, and its content is no "
        "table of samples. A recording is {}",
        source, recording::kFormatChoices);
  }
  return sim::parse_scenario(JsonField::parse(read_text_file(source, kLargestScenario), source));
}

}  // namespace

SettingValues settings_of(const SignalOptions& options) {
  const bool is_scenario =
      options.source == "demo" || recording::extension_of(options.source) == ".json";
  if (!options.front_end_file.empty() && !is_scenario) {
    throw InputError("{}: only a scenario can pass through a --front-end", options.source);
  }
  SettingValues values;
  if (!options.config_file.empty()) {
    values = values_of(load_settings_file(options.config_file));
  }
  const GridHints& grid = options.grid;
  if (grid.wiring) {
    values["wiring"] = Json(wiring_name(*grid.wiring)).text();
  }
  if (grid.nominal_voltage) {
    values["nominal voltage"] = Json(*grid.nominal_voltage).text();
  }
  if (grid.nominal_frequency) {
    values["nominal frequency"] = Json(*grid.nominal_frequency).text();
  }
  return values;
}

sim::Unit load_unit(const std::string& file) {
  return sim::parse_unit(JsonField::parse(read_text_file(file, kLargestScenario), file));
}

Signal open_signal(const SignalOptions& options, const Config& config) {
  if (!recording::is_recording(options.source, options.reading)) {
    sim::Scenario scenario = load_scenario(options.source);
    if (options.concern_a_recording()) {
      throw InputError(
          "{}: a scenario has no channels to choose, and takes none of the options for recordings",
          options.source);
    }
    Signal signal = sim::play_scenario(std::move(scenario), config);
    if (!options.front_end_file.empty()) {
      return sim::through_front_end(std::move(signal), load_unit(options.front_end_file));
    }
    return signal;
  }
  Signal signal =
      replay::replay_recording(options.source, config, options.channels, options.reading);
  for (const std::string& guess : signal.guesses) {
    log_info("inferred: {}", guess);
  }
  for (const std::string& warning : signal.warnings) {
    log_warning("{}", warning);
  }
  return signal;
}

}  // namespace sagitta::app
