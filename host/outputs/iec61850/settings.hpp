#pragma once

#include "host/outputs/iec61850/model/goose_link.hpp"
#include "host/settings/setting_reader.hpp"

namespace sagitta::iec61850 {

constexpr const char* kPortKey = "mms port";

struct ServerSettings {
  std::optional<uint16_t> port;
  std::string ied_name = "SAGITTA";
  std::string sealed_password;  // Empty if none is needed
  bool takes_controls = false;
  double deadband_percent = 0.2;
  std::optional<GooseLink> goose;
};

ServerSettings read_server_settings(SettingReader& reader);

}  // namespace sagitta::iec61850
