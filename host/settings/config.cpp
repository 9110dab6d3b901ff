#include "host/settings/config.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/base/text.hpp"
#include "host/settings/calibration.hpp"
#include "host/settings/fields.hpp"
#include "host/settings/setting_reader.hpp"
#include "host/settings/transformers.hpp"

namespace sagitta {
namespace {

constexpr Range kNominalValues{kLowestNominal, kHighestNominal};
constexpr const char* kBySource = "by the source";

void begin_operators_group(SettingReader& reader, const char* name, Effect effect) {
  reader.begin_group({.name = name, .is_for_operators = true, .effect = effect});
}

void read_name(SettingReader& reader, std::string& name, const char* key, const char* help) {
  reader.read(name, {.key = key, .help = help, .longest = 200, .type = SettingType::kText});
}

void read_station(SettingReader& reader, Config& config) {
  begin_operators_group(reader, "Station", Effect::kRestarts);
  int version = Config::kVersion;
  const auto field = reader.read(
      version, {.key = "version",
                .help = "The version of this format. A later one than this program's is refused.",
                .range = Range{1, 9999}});
  if (field && version > Config::kVersion) {
    field->fail(
        fmt::format("written for a later Sagitta; this one reads version {}", Config::kVersion));
  }
  Site& site = config.site;
  read_name(reader, config.name, "name", "The station's name, in PQDIF and COMTRADE files.");
  read_name(reader, site.owner, "owner", "The station's owner, in PQDIF files.");
  read_name(reader, site.location, "location", "Where the station is, in PQDIF files.");
  read_name(reader, site.serial_number, "serial number",
            "The instrument's serial number, in PQDIF files, Modbus and IEC 61850.");
  reader.read(site.latitude, {.key = "latitude",
                              .help = "It goes into PQDIF files if the longitude is given too.",
                              .unit = "° north",
                              .range = Range{-90, 90}});
  reader.read(site.longitude, {.key = "longitude",
                               .help = "It goes into PQDIF files if the latitude is given too.",
                               .unit = "° east",
                               .range = Range{-180, 180}});
}

// For a choice that has more spellings than its row lists, which `parse` knows.
template <typename Choice, typename Parse>
void read_parsed(SettingReader& reader, std::optional<Choice>& value, Parse parse,
                 Setting setting) {
  setting.type = SettingType::kChoice;
  const Json present = value ? Json(setting.choices.at(static_cast<size_t>(*value))) : Json();
  if (const auto field = reader.declare(setting, present)) {
    value = parse(field->text());
    if (!value) {
      field->fail(
          fmt::format("expected {}, found {}", either_of(setting.choices), quote(field->text())));
    }
  }
}

void read_grid(SettingReader& reader, GridHints& grid) {
  const std::vector<std::string_view> names = wiring_names();
  read_parsed(reader, grid.wiring, parse_wiring,
              {.key = "wiring",
               .help = "How the inputs are connected to the grid.",
               .choices = {names.begin(), names.end()},
               .default_rule = kBySource});
  reader.read(grid.nominal_voltage,
              {.key = "nominal voltage",
               .help = "The primary voltage that thresholds refer to. The wiring says whether it "
                       "is to neutral or between lines.",
               .unit = "V",
               .range = kNominalValues,
               .default_rule = kBySource});
  reader.read(grid.nominal_current, {.key = "nominal current",
                                     .help = "The primary current that thresholds refer to.",
                                     .unit = "A",
                                     .range = kNominalValues,
                                     .default_rule = kBySource,
                                     .effect = Effect::kRestarts});
  reader.read(grid.nominal_frequency, {.key = "nominal frequency",
                                       .help = "The grid's rated frequency.",
                                       .unit = "Hz",
                                       .choices = {"50", "60"},
                                       .default_rule = kBySource});
}

void read_voltage_level(SettingReader& reader, std::optional<VoltageLevel>& level) {
  std::vector<std::string> names;
  for (int index = 0; index <= static_cast<int>(VoltageLevel::kExtraHigh); ++index) {
    names.emplace_back(voltage_level_name(static_cast<VoltageLevel>(index)));
  }
  read_parsed(reader, level, parse_voltage_level,
              {.key = "voltage level",
               .help = "It decides a dip's origin and a report's limits. The levels part at 1, 36 "
                       "and 150 kV.",
               .choices = names,
               .default_rule = "by the nominal voltage",
               .effect = Effect::kRestarts});
}

void read_measurement(SettingReader& reader, Config& config) {
  begin_operators_group(reader, "Measurement", Effect::kChangesValues);
  reader.read(config.thd_order, {.key = "thd order",
                                 .help = "The highest order in THD, TDD and the K-factor.",
                                 .range = Range{2, 63}});
  reader.read(config.demand_current,
              {.key = "demand current",
               .help = "The current that TDD refers to, which IEEE 519 calls IL.",
               .unit = "A",
               .range = kNominalValues,
               .default_rule = "the nominal current"});
  reader.read(config.flicker_lamp, {.key = "flicker lamp",
                                    .help = "The lamp that the flickermeter models.",
                                    .unit = "V",
                                    .choices = {"120", "230"},
                                    .default_rule = "230 at 50 Hz, 120 at 60 Hz"});
  reader.read(config.signalling_hz, {.key = "signalling hz",
                                     .help = "The carrier of mains signalling.",
                                     .unit = "Hz",
                                     .range = Range{100, 3000},
                                     .may_be_off = true});
  reader.read(config.signalling_record_s, {.key = "signalling record s",
                                           .help = "The length of a `signalling` event.",
                                           .unit = "s",
                                           .range = Range{1, 120},
                                           .effect = Effect::kRestarts});
}

void read_saturation(SettingReader& reader, SaturationRule& rule) {
  reader.read(rule.second_harmonic,
              {.key = "saturation second harmonic",
               .help = "From this second harmonic on, a dip may be a saturated transformer's.",
               .unit = "% of the nominal voltage",
               .range = Range{0.1, 100}});
  reader.read(rule.zero_sequence,
              {.key = "saturation zero sequence",
               .help = "From this zero sequence on, a dip may be a saturated transformer's.",
               .unit = "% of the nominal voltage to earth",
               .range = Range{0, 200}});
  reader.read(rule.cycles, {.key = "saturation cycles",
                            .help = "How long both signs of saturation must last.",
                            .unit = "cycles",
                            .range = Range{1, 8}});
}

void read_line(SettingReader& reader, LineImpedance& line) {
  const auto read = [&reader](double& ohms, const char* key, const char* what, double lowest) {
    reader.read(ohms, {.key = key,
                       .help = what,
                       .unit = "Ω/km",
                       .range = Range{lowest, 100},
                       .is_required = true});
  };
  read(line.r1, "r1", "The resistance for the positive sequence.", 0);
  read(line.x1, "x1", "The reactance for the positive sequence.", 0.001);
  read(line.r0, "r0", "The resistance for the zero sequence.", 0);
  read(line.x0, "x0", "The reactance for the zero sequence.", 0);
}

void read_faults(SettingReader& reader, Config& config) {
  config.line = reader.read_object(
      {.key = "line",
       .help = "The line downstream, in primary ohms. With it, a fault gets its distance."},
      read_line);
  reader.read_choice(
      config.upstream_transformer,
      {.key = "upstream transformer",
       .help = "The vector group of the transformer beyond which the faults upstream lie. "
               "With it, they are named as they are on its far side.",
       .choices = {"unknown", "Dy1", "Dy5", "Dy11"}});
}

void read_events(SettingReader& reader, Config& config) {
  begin_operators_group(reader, "Events", Effect::kRestarts);
  read_limits(reader, config.limits);
  reader.read(
      config.sliding_reference,
      {.key = "sliding reference",
       .help = "Takes the thresholds of dips and swells as percent of the recent voltage."});
  read_saturation(reader, config.saturation);
  read_faults(reader, config);
  if (const auto field = reader.declare({.key = "input events",
                                         .help = "The digital inputs whose edges are events.",
                                         .range = Range{1, abi::kDigitalInputs},
                                         .most_items = abi::kDigitalInputs,
                                         .type = SettingType::kInteger})) {
    config.watched_inputs = read_input_mask(*field);
  }
  reader.read(config.debounce_ms, {.key = "input debounce ms",
                                   .help = "How long a digital input's new level must last.",
                                   .unit = "ms",
                                   .range = Range{0, 100}});
  reader.read(config.pre_trigger_ms, {.key = "pre-trigger ms",
                                      .help = "How much of a waveform lies before its event.",
                                      .unit = "ms",
                                      .range = Range{0, 1000}});
  reader.read(config.waveform_ms, {.key = "waveform ms",
                                   .help = "The whole length of an event's waveform.",
                                   .unit = "ms",
                                   .range = Range{200, 2000}});
  reader.refuse_if(config.pre_trigger_ms >= config.waveform_ms,
                   fmt::format(R"*("pre-trigger ms" ({}) must be less than "waveform ms" ({}))*",
                               config.pre_trigger_ms, config.waveform_ms));
}

// Terna, chapter 2, asks for periods of integration that can be set.
void read_extra_interval(SettingReader& reader, Config& config) {
  const auto field = reader.read(
      config.extra_interval_min,
      {.key = "extra interval min",
       .help =
           "The length of one more kind of stored interval, which `data/periodic` calls `extra`.",
       .unit = "min",
       .range = Range{1, 60},
       .may_be_off = true,
       .effect = Effect::kRestarts});
  if (field && config.extra_interval_min == 10) {
    field->fail("intervals of 10 min are always stored; give another length, or off");
  }
}

// A file is made from the store, with the settings that its results were measured with. That is
// why these are not the settings of an output.
void read_files(SettingReader& reader, Config& config) {
  constexpr int kMinutesInDay = 1440;
  begin_operators_group(reader, "PQDIF files", Effect::kRestarts);
  reader.read_choice(config.pqdif_profile, {.key = "pqdif profile",
                                            .help = "Whose layout the events in a file have.",
                                            .choices = {"enel", "terna"}});
  auto minutes = static_cast<int>(config.file_period.count());
  const auto field = reader.read(
      minutes, {.key = "pqdif period min",
                .help = "How often a file is closed: a multiple of 10 that divides a day.",
                .unit = "min",
                .range = Range{10, kMinutesInDay}});
  if (field && (minutes % 10 != 0 || kMinutesInDay % minutes != 0)) {
    field->fail("must be a multiple of 10 that divides a day, such as 10, 60, 120 or 1440");
  }
  config.file_period = std::chrono::minutes(minutes);
}

void read_groups(SettingReader& reader, Config& config) {
  read_station(reader, config);
  begin_operators_group(reader, "Grid", Effect::kChangesValues);
  read_grid(reader, config.grid);
  read_voltage_level(reader, config.voltage_level);
  begin_operators_group(reader, "Transformers", Effect::kChangesValues);
  read_ratios(reader, config);
  read_calibration(reader, config);
  read_measurement(reader, config);
  read_extra_interval(reader, config);
  read_events(reader, config);
  read_files(reader, config);
}

}  // namespace

Config read_config(SettingReader& reader) {
  Config config;
  read_groups(reader, config);
  return config;
}

Config parse_config(const JsonField& document) {
  SettingReader reader(document);
  Config config = read_config(reader);
  reader.refuse_other_keys();
  config.document = document.to_json();
  return config;
}

bool gives_same_values(const Config& one, const Config& other) {
  const auto rows_of = [](Config config) {
    return SettingReader::describe([&](SettingReader& reader) { read_groups(reader, config); });
  };
  return std::ranges::equal(rows_of(one), rows_of(other), [](const Setting& a, const Setting& b) {
    return a.effect != Effect::kChangesValues || a.present_value == b.present_value;
  });
}

GridHints read_grid_hints(const JsonField& object) {
  GridHints hints;
  SettingReader reader(object);
  read_grid(reader, hints);
  return hints;
}

uint32_t read_input_mask(const JsonField& list) {
  uint32_t inputs = 0;
  for (const JsonField& item : list.items(abi::kDigitalInputs)) {
    inputs |= 1U << (item.integer(1, abi::kDigitalInputs) - 1);
  }
  return inputs;
}

}  // namespace sagitta
