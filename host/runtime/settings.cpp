#include "host/runtime/settings.hpp"

#include <algorithm>

#include "host/base/files.hpp"
#include "host/base/text.hpp"
#include "host/runtime/output_kinds.hpp"
#include "host/settings/calibration.hpp"
#include "host/settings/setting_reader.hpp"
#include "host/settings/values.hpp"

namespace sagitta {
namespace {

constexpr size_t kLargestFile = size_t{1} << 20;

void read_access(SettingReader& reader, AnonymousReading& anonymous) {
  reader.begin_group({.name = "Access"});
  const auto field = reader.declare(
      {.key = "anonymous reading",
       .help = "Who may read over plain HTTP without credentials: clients on the instrument's own "
               "computer, anybody, or nobody.",
       .choices = {"loopback", "on", "off"},
       .type = SettingType::kChoice},
      "loopback");
  if (field && !(field->is_text() && to_lower(trim(field->text())) == "loopback")) {
    anonymous = field->boolean() ? AnonymousReading::kAnybody : AnonymousReading::kNobody;
  }
}

void read_storage(SettingReader& reader, Settings& settings) {
  reader.begin_group({.name = "Storage"});
  reader.read(settings.logbook_size, {.key = "logbook size",
                                      .help = "How many of its newest entries the logbook keeps.",
                                      .range = Range{1000, 1'000'000}});
  reader.read(settings.records_samples,
              {.key = "continuous recording",
               .help = "Records every sample. Switching it off deletes nothing."});
  reader.read(settings.recording_mb,
              {.key = "recording mb",
               .help = "The room of the continuous recording. Its oldest samples go first.",
               .unit = "MB",
               .range = Range{1, 500'000}});
  reader.read(settings.retention_days, {.key = "retention days",
                                        .help = "Younger data are never deleted to make room.",
                                        .unit = "days",
                                        .range = Range{31, 3660}});
  std::optional<double> megabytes;
  reader.read(megabytes, {.key = "storage mb",
                          .help = "The data folder's room, if it is less than the file system's.",
                          .unit = "MB",
                          .range = Range{1, 1e8},
                          .may_be_off = true});
  if (megabytes) {
    settings.storage_bytes = 1e6 * *megabytes;
  }
}

void read_zone(SettingReader& reader, TimeZone& zone) {
  reader.begin_group({.name = "Time"});
  const auto field = reader.read(
      zone.name, {.key = "time zone",
                  .help = "The zone of local times, tariffs and pushes, such as `Europe/Rome`.",
                  .type = SettingType::kText});
  zone.name = std::string(trim(zone.name));
  if (field && !zone.exists()) {
    field->fail("expected a zone such as UTC or Europe/Rome, found " + quote(zone.name));
  }
  reader.read(
      zone.daylight_saving,
      {.key = "daylight saving", .help = "Without it, the zone's standard time holds all year."});
}

Settings read_all_groups(SettingReader& reader) {
  Settings settings;
  settings.config = read_config(reader);
  report::read_terms(reader, settings.report);
  settings.meter = read_meter_settings(reader);
  read_access(reader, settings.anonymous_reading);
  read_sftp_keys(reader, settings.services);
  read_storage(reader, settings);
  read_zone(reader, settings.zone);
  read_ntp_servers(reader, settings.services);
  reader.begin_group({.name = "Network"});
  settings.network = read_network(reader);
  reader.read(settings.network_confirm_s, {.key = "network confirm s",
                                           .help = "How long a change of the network waits to be "
                                                   "confirmed. With `off`, it is kept at once.",
                                           .unit = "s",
                                           .range = Range{1, 86400},
                                           .may_be_off = true});
  for (const OutputKind& kind : output_kinds()) {
    if (kind.read_settings) {
      const std::any own = kind.read_settings(reader);
      settings.of_outputs.emplace(own.type(), own);
    }
  }
  return settings;
}

}  // namespace

const Schema& settings_schema() {
  static const Schema schema = SettingReader::describe(read_all_groups);
  return schema;
}

Settings parse_settings(const JsonField& document) {
  SettingReader reader(document);
  Settings settings = read_all_groups(reader);
  reader.refuse_other_keys();

  SettingValues given = overlaid({}, values_of(document));
  settings.in_force = overlaid(reader.listed_defaults(), given);
  std::erase_if(given, [](const auto& entry) {
    return find_setting(settings_schema(), entry.first)->effect == Effect::kNone;
  });
  settings.config.document = to_json(given);
  return settings;
}

SettingValues values_in_force(const Settings& settings, const Grid& grid) {
  SettingValues values = settings.in_force;
  values.insert({{"wiring", Json(wiring_name(grid.wiring)).text()},
                 {"nominal voltage", Json(grid.nominal_voltage).text()},
                 {"nominal current", Json(grid.nominal_current).text()},
                 {"nominal frequency", Json(grid.nominal_frequency).text()}});
  return values;
}

TimeZone zone_in(const SettingValues& values) {
  const JsonField document = JsonField::parse(to_json(values), "");
  SettingReader reader(document);
  TimeZone zone;
  read_zone(reader, zone);
  return zone;
}

JsonField load_settings_file(const std::filesystem::path& path) {
  JsonField document = JsonField::parse(read_text_file(path, kLargestFile), path.string());
  parse_settings(document);
  return document;
}

void refuse_unknown_key(const std::string& key) {
  parse_settings(JsonField::parse(to_json({{key, "null"}}), "configuration"));
}

bool is_operators_key(std::string_view key) {
  const Setting* setting = find_setting(settings_schema(), key);
  return setting != nullptr && setting->group.is_for_operators;
}

bool is_calibration_key(std::string_view key) {
  const Setting* setting = find_setting(settings_schema(), key);
  return setting != nullptr && setting->group.name == kCalibrationGroup;
}

}  // namespace sagitta
