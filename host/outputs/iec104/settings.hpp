#pragma once

#include "host/settings/setting_reader.hpp"

namespace sagitta::iec104 {

constexpr const char* kPortKey = "iec104 port";

// IEC 60870-5-104, 9.6.
struct LinkSettings {
  int k = 12;
  int w = 8;
  int t1_s = 15;
  int t2_s = 10;
  int t3_s = 20;
};

struct StationSettings {
  std::optional<uint16_t> port;
  int common_address = 1;
  std::vector<std::string> centres;  // Empty for anybody
  double deadband_percent = 0.5;
  std::optional<int> cycle_s;
  int wh_per_count = 1;
  bool takes_controls = false;
  LinkSettings link;

  bool admits(const std::string& address) const;
};

StationSettings read_station_settings(SettingReader& reader);

}  // namespace sagitta::iec104
