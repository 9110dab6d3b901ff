// Reads all settings of an instrument, its outputs' too.
#pragma once

#include <filesystem>

#include "host/analysis/report/order.hpp"
#include "host/base/json.hpp"
#include "host/outputs/instrument_settings.hpp"
#include "host/settings/schema.hpp"

namespace sagitta {

const Schema& settings_schema();

Settings parse_settings(const JsonField& document);

// The settings in force, and for what they leave to the source, the values of `grid`.
SettingValues values_in_force(const Settings& settings, const Grid& grid);

// Reads only the settings of the time zone.
TimeZone zone_in(const SettingValues& values);

// The order for a report by the usual standards, still without a period.

// Throws an InputError unless the file's settings are sound.
JsonField load_settings_file(const std::filesystem::path& path);

// Throws an InputError, which lists the keys, unless there is such a setting.
void refuse_unknown_key(const std::string& key);

bool is_operators_key(std::string_view key);
bool is_calibration_key(std::string_view key);

}  // namespace sagitta
