// The settings that a user can make; docs/configuration.md describes them.
#pragma once

#include <array>
#include <filesystem>
#include <string>

#include "driver/abi.hpp"
#include "host/config/grid.hpp"

namespace sagitta {

struct Config {
  static constexpr int kVersion = 1;

  std::string name = "Sagitta";
  GridHints grid;

  // Percent of the nominal voltage
  double dip_threshold = 90;
  double swell_threshold = 110;
  double interruption_threshold = 5;
  double hysteresis = 2;

  int pre_trigger_ms = 100;
  int waveform_ms = 500;
  int thd_order = 40;

  std::array<double, abi::kChannels> gains{1, 1, 1, 1, 1, 1, 1, 1};
  std::array<double, abi::kChannels> offsets{};  // Converter counts
};

Config parse_config(const JsonField& document);
Config load_config(const std::filesystem::path& path);

}  // namespace sagitta
