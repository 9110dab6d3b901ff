#include "host/analysis/import/site.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <regex>

#include "host/analysis/replay/standard_voltages.hpp"
#include "host/base/input_error.hpp"
#include "host/base/json_value.hpp"
#include "host/base/text.hpp"
#include "host/settings/calibration.hpp"
#include "host/settings/values.hpp"

namespace sagitta::importing {
namespace {

using Lanes = std::bitset<abi::kLanes>;

SettingValues settings_in(const Config& config) {
  return values_of(JsonField::parse(config.document, ""));
}

Config config_of(const SettingValues& values) {
  return parse_config(JsonField::parse(to_json(values), "the imported settings"));
}

void refuse_other_hints(const GridHints& hints, const Grid& grid, const std::string& holder) {
  Grid wanted = hints.over(grid);
  wanted.nominal_current = grid.nominal_current;
  wanted.wiring = wanted.wiring == wiring_row(grid.wiring).family ? grid.wiring : wanted.wiring;
  if (wanted != grid) {
    throw InputError("{} were judged as {} at {} and {} Hz, and keep those values", holder,
                     wiring_name(grid.wiring), describe_nominal_voltage(grid),
                     grid.nominal_frequency);
  }
}

// The first file that tells it.
template <typename Value>
std::optional<Value> first_of(std::span<const FileSurvey> files,
                              std::optional<Value> FileSurvey::* member) {
  const auto found = std::ranges::find_if(
      files, [&](const FileSurvey& file) { return (file.*member).has_value(); });
  return found != files.end() ? (*found).*member : std::nullopt;
}

// The median of the files' medians.
std::optional<double> level_of(std::span<const FileSurvey> files,
                               const std::vector<uint32_t>& lanes) {
  std::vector<double> levels;
  for (const FileSurvey& file : files) {
    for (const uint32_t lane : lanes) {
      if (file.levels.contains(lane) && file.levels.at(lane) > kLowestNominal) {
        levels.push_back(file.levels.at(lane));
      }
    }
  }
  std::ranges::sort(levels);
  return levels.empty() ? std::nullopt : std::optional(levels[levels.size() / 2]);
}

Wiring infer_wiring(std::span<const FileSurvey> files, Lanes lanes) {
  const auto count = [&](uint32_t first) {
    return ((lanes >> first) & Lanes((1U << abi::kPhases) - 1)).count();
  };
  const size_t phases = count(abi::kLaneV1);
  const std::optional<uint32_t> connection = first_of(files, &FileSurvey::connection);
  const bool is_delta =
      connection == pqdif::id::k2elementDelta || connection == pqdif::id::k3elementDelta;
  if (count(abi::kLaneU12) > 0 && (phases == 0 || is_delta)) {
    return Wiring::kThreeWire;
  }
  if (level_of(files, {abi::kLaneV1}) || level_of(files, {abi::kLaneV2})) {
    const auto level = [&](uint32_t lane) {
      return level_of(files, {lane}).value_or(NAN);
    };
    constexpr double kAboveStar = 1.87;  // Between the ratios of a star and of a centre tap
    constexpr double kHighLeg = 1.5;
    if (phases == 2 && (level(abi::kLaneU12) > kAboveStar * level(abi::kLaneV1) ||
                        connection == pqdif::id::kSplitPhase)) {
      return Wiring::kSplitPhase;
    }
    for (const WiringRow& row : wiring_rows()) {
      const auto& legs = row.supply.phases;
      const auto high = static_cast<uint32_t>(
          std::ranges::max_element(legs, {}, &SupplyPhase::share) - legs.begin());
      const double lower =
          std::fmax(level((high + 1) % abi::kPhases), level((high + 2) % abi::kPhases));
      if (phases == abi::kPhases && row.supply.highest_share() > 1 &&
          level(high) > kHighLeg * lower) {
        return row.wiring;
      }
    }
    return phases == 1 && lanes.test(abi::kLaneV1) ? Wiring::kSinglePhase : Wiring::kFourWire;
  }
  // Without trends, the phases that had no event may not be named at all.
  const std::optional<Grid> seen = first_of(files, &FileSurvey::grid_of_waveform);
  return seen ? seen->wiring : Wiring::kFourWire;
}

// "380V" or "20 kV" in the site's name.
std::vector<double> voltages_named_in(const std::string& name) {
  static const std::regex pattern(R"((\d{1,6}(?:\.\d{1,3})?) ?(k?)v(?![a-z]))");
  const std::string lower = to_lower(name);
  std::vector<double> voltages;
  for (std::sregex_iterator match(lower.begin(), lower.end(), pattern), end; match != end;
       ++match) {
    voltages.push_back(parse_number(match->str(1)).value_or(0) * (match->length(2) > 0 ? 1000 : 1));
  }
  return voltages;
}

// A stated value counts if the measured level bears it out, as it is or as the other voltage of a
// star.
std::optional<double> fitting(const std::vector<double>& stated, double level, const Grid& grid) {
  constexpr double kWidestDeviation = 0.15;
  constexpr double kRounding = 0.01;
  for (const double factor : {1.0, std::numbers::inv_sqrt3, std::numbers::sqrt3}) {
    for (const double value : stated) {
      if (std::abs(level / (factor * value) - 1) > kWidestDeviation) {
        continue;
      }
      const std::vector<double> standard =
          replay::standard_voltages(grid.wiring, grid.nominal_frequency);
      const auto round = std::ranges::find_if(standard, [&](double one) {
        return factor != 1 && std::abs(factor * value / one - 1) < kRounding;
      });
      return round != standard.end() ? *round : factor * value;
    }
  }
  return std::nullopt;
}

// Returns the voltage, and where it comes from.
std::pair<double, std::string> infer_voltage(std::span<const FileSurvey> files,
                                             const Setup& setup) {
  std::vector<double> stated;
  for (const FileSurvey& file : files) {
    std::ranges::copy(file.stated_voltages, std::back_inserter(stated));
  }
  std::vector<uint32_t> lanes = setup.event_lanes();
  std::erase_if(lanes,
                [&](uint32_t lane) { return setup.nominal(lane) != setup.grid.nominal_voltage; });
  const std::optional<Grid> seen = first_of(files, &FileSurvey::grid_of_waveform);
  const std::optional<double> level = level_of(files, lanes);
  if (!level && seen) {
    const bool has_phases = has_neutral(setup.grid.wiring);
    const double guess = has_phases ? seen->nominal_phase_voltage() : seen->nominal_line_voltage();
    return {fitting(voltages_named_in(setup.config.name), guess, setup.grid).value_or(guess),
            "a guess from a waveform"};
  }
  if (!level && stated.empty()) {
    throw InputError(
        "the files have no voltage that tells the nominal one; give --nominal-voltage");
  }
  if (!level) {
    return {std::ranges::min(stated), "that which the files state"};
  }
  if (const std::optional<double> value = fitting(stated, *level, setup.grid)) {
    return {*value, "that which the files state"};
  }
  if (const std::optional<double> value =
          fitting(voltages_named_in(setup.config.name), *level, setup.grid)) {
    return {*value,
            fmt::format("a guess from the site's name and the usual level of {:.5g} V", *level)};
  }
  return {replay::standard_voltage_for(*level, setup.grid.wiring, setup.grid.nominal_frequency)
              .value_or(*level),
          fmt::format("a guess from the usual level of {:.5g} V", *level)};
}

void infer_grid(std::span<const FileSurvey> files, Setup& setup) {
  constexpr double kBetween50And60 = 55;
  const GridHints& hints = setup.config.grid;
  Grid& grid = setup.grid;
  grid = usual_grid(hints.wiring.value_or(infer_wiring(files, setup.front_end.connected)));
  const std::optional<Grid> seen = first_of(files, &FileSurvey::grid_of_waveform);
  if (const std::optional<double> frequency = first_of(files, &FileSurvey::frequency)) {
    grid.nominal_frequency = *frequency > kBetween50And60 ? 60 : 50;
  } else if (seen) {
    grid.nominal_frequency = seen->nominal_frequency;
  } else if (!hints.nominal_frequency) {
    setup.import_notes.push_back(
        fmt::format("The files tell no frequency, so {} Hz is assumed.", grid.nominal_frequency));
  }
  grid = hints.over(grid);
  if (!hints.nominal_voltage) {
    const auto [volts, origin] = infer_voltage(files, setup);
    grid.nominal_voltage = std::clamp(volts, kLowestNominal, kHighestNominal);
    setup.import_notes.push_back(
        fmt::format("The nominal voltage of {} is {}.", describe_nominal_voltage(grid), origin));
  }
  const double highest = std::ranges::max(files, {}, &FileSurvey::highest_current).highest_current;
  if (!hints.nominal_current && highest > kLowestNominal) {
    grid.nominal_current = std::min(highest, kHighestNominal);
    setup.import_notes.emplace_back("The highest average current stands in for the nominal one.");
  }
}

}  // namespace

std::string site_name(std::span<const FileSurvey> files, const Config& config) {
  std::set<std::string> names;
  for (const FileSurvey& file : files) {
    names.insert(file.names.begin(), file.names.end());
  }
  if (settings_in(config).contains("name")) {
    return config.name;
  }
  if (names.size() > 1) {
    throw InputError(
        "the files are of {} sites, such as {} and {}; take each site on its own, or, if they are "
        "one, "
        "give its \"name\" by --config",
        names.size(), quote(*names.begin()), quote(*names.rbegin()));
  }
  return names.empty() || names.begin()->empty() ? "Unnamed site" : *names.begin();
}

Setup own_setup(const FileSurvey& file, const std::string& name, const Config& config) {
  Setup setup = file.stated_setup.value_or(Setup());
  refuse_other_hints(config.grid, setup.grid, file.path.string() + ": its results");
  if (name != setup.config.name) {
    setup.config = config_of(overlaid(settings_in(setup.config), {{"name", Json(name).text()}}));
  }
  setup.origin = Origin::kOwnFiles;
  setup.import_notes = {
      "The values were imported from Sagitta's own PQDIF files, at the intervals that it had "
      "stored."};
  return setup;
}

Setup inferred_setup(std::span<const FileSurvey> files, const std::string& name,
                     const Config& config, const std::optional<Setup>& earlier) {
  Setup setup = earlier.value_or(Setup());
  for (const FileSurvey& file : files) {
    setup.front_end.connected |= file.lanes;
    setup.is_simulated = setup.is_simulated || file.is_simulated;
  }
  if (earlier) {
    refuse_other_hints(config.grid, setup.grid, "the results in the data folder");
    return setup;
  }
  const Site& site = files.front().site;
  SettingValues values = settings_in(config);
  values.insert({{"name", Json(name).text()},
                 {"owner", Json(site.owner).text()},
                 {"location", Json(site.location).text()},
                 {"serial number", Json(site.serial_number).text()}});
  // A calibration in the user's settings is that of a Sagitta, and not of these values.
  for (const std::string& key : calibration_keys()) {
    values.erase(key);
  }
  setup.config = config_of(values);
  setup.origin = Origin::kOtherFiles;
  setup.start = Utc::max();
  infer_grid(files, setup);
  const Lanes all_phases((1U << abi::kPhases) - 1);
  if (!std::ranges::any_of(files, &FileSurvey::has_trends) &&
      !first_of(files, &FileSurvey::grid_of_waveform)) {
    setup.front_end.connected |= all_phases << wiring_row(setup.grid.wiring).first_judged_lane();
  }
  if (setup.event_lanes().empty() && config.grid.wiring) {
    throw InputError("the files have none of the voltages that {} is judged on",
                     wiring_name(setup.grid.wiring));
  }
  return setup;
}

}  // namespace sagitta::importing
