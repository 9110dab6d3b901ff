#include "host/storage/samples/segment.hpp"

#include <fmt/core.h>

#include "host/base/checksum.hpp"
#include "host/base/json.hpp"
#include "host/base/json_value.hpp"
#include "host/base/text.hpp"
#include "host/settings/setting_reader.hpp"

namespace sagitta::samples {

std::string Segment::file_name() const {
  std::string time = format_compact(start);
  time.insert(time.size() - 1, fmt::format(".{:09}", to_civil(start).nanosecond));
  return fmt::format("{:08}_{}.flac", number, time);
}

std::optional<Segment> Segment::named(const std::string& file_name) {
  const std::string stem = std::filesystem::path(file_name).stem().string();
  const std::vector<std::string_view> parts = split(stem, '_');
  const std::optional<int64_t> number = parse_integer(parts.front());
  const std::optional<Utc> start = parse_iso_time(parts.back());
  if (!number || !start || Segment{*number, *start}.file_name() != file_name) {
    return std::nullopt;
  }
  return Segment{*number, *start};
}

std::filesystem::path states_file_of(const std::filesystem::path& segment) {
  return std::filesystem::path(segment).replace_extension(".states");
}

std::string last_line_of_states(std::string_view lines) {
  return fmt::format("{}{:08x}\n", kEndOfStates, crc32_of(lines));
}

uint32_t state_of(const abi::SampleBlock& block) {
  return input_levels(block) | ((block.quality & abi::kQualityClipped) != 0 ? kClippedState : 0);
}

std::string Description::to_json() const {
  const Grid& grid = setup.grid;
  const FrontEnd& front_end = setup.front_end;
  const double bandwidth_hz = std::min<double>(front_end.bandwidth_hz, kFramesPerSecond);
  const Json description = Json::object({{"version", kFormatVersion},
                                         {"wiring", wiring_name(grid.wiring)},
                                         {"nominal_voltage", grid.nominal_voltage},
                                         {"nominal_current", grid.nominal_current},
                                         {"nominal_frequency", grid.nominal_frequency},
                                         {"volts_per_count", front_end.volts_per_count},
                                         {"amperes_per_count", front_end.amperes_per_count},
                                         {"connected", front_end.connected.to_ulong()},
                                         {"bandwidth_hz", bandwidth_hz},
                                         {"sees_earth", front_end.sees_earth},
                                         {"simulated", setup.is_simulated},
                                         {"synchronised", is_synchronised},
                                         {"state", first_state},
                                         {"settings", Json::parse(setup.config.document)}});
  return with_checksum(description.text());
}

Description Description::parse(std::string_view json, const std::string& origin) {
  constexpr double kLargest = 1e12;
  const JsonField root = JsonField::parse(json, origin);
  if (fails_its_checksum(json)) {
    root.fail("its header is not as it was written");
  }
  if (root.at("version").integer(1, INT32_MAX) > kFormatVersion) {
    root.fail("it is from a later Sagitta");
  }
  Description description;
  Setup& setup = description.setup;
  SettingReader reader(root.at("settings"));
  setup.config = read_config(reader);
  setup.config.document = root.at("settings").to_json();
  setup.grid = read_grid_hints(root).over({});
  setup.front_end = {root.at("volts_per_count").number(0, kLargest),
                     root.at("amperes_per_count").number(0, kLargest),
                     static_cast<uint32_t>(root.at("connected").integer(0, INT32_MAX)),
                     root.at("bandwidth_hz").number(0, kLargest), root.at("sees_earth").boolean()};
  setup.is_simulated = root.at("simulated").boolean();
  description.is_synchronised = root.at("synchronised").boolean();
  description.first_state = root.at("state").integer(0, INT32_MAX);
  return description;
}

}  // namespace sagitta::samples
