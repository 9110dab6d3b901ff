// All settings of an instrument: how it measures, and how it serves. runtime/settings.cpp reads
// them.
#pragma once

#include <any>
#include <map>
#include <typeindex>

#include "host/analysis/report/order.hpp"
#include "host/base/time_zone.hpp"
#include "host/measure/metering/settings.hpp"
#include "host/settings/config.hpp"
#include "host/settings/network.hpp"
#include "host/settings/system_services.hpp"
#include "host/settings/values.hpp"

namespace sagitta {

// Who may read over plain HTTP without credentials.
enum class AnonymousReading : uint8_t { kNobody, kLoopback, kAnybody };

struct Settings {
  Config config;  // Its document has only the keys of Config

  // What was given, over the defaults that follow neither from other settings nor from the
  // computer.
  SettingValues in_force;

  AnonymousReading anonymous_reading = AnonymousReading::kLoopback;
  int logbook_size = 10000;
  std::optional<double> storage_bytes;  // If empty, whatever the file system has free
  int retention_days = 31;
  bool records_samples = true;
  double recording_mb = 4000;
  report::Terms report;
  TimeZone zone;
  NetworkSettings network;
  std::optional<int> network_confirm_s = 300;  // If empty, a change needs no confirmation
  SystemServices services;
  MeterSettings meter;

  // Each output has its settings in a type of its own.
  std::map<std::type_index, std::any> of_outputs;

  template <typename OutputSettings>
  const OutputSettings& of() const {
    return std::any_cast<const OutputSettings&>(of_outputs.at(typeid(OutputSettings)));
  }
};

// A report as these settings want it.
report::Order order_for(const Settings& settings);

}  // namespace sagitta
