// What a recorder's channel holds, judged by its unit, name and phase field.
#pragma once

#include <cstdint>
#include <optional>

#include "host/comtrade/header.hpp"

namespace sagitta::sim {

enum class ChannelKind : uint8_t { kOther, kVoltage, kCurrent };

struct ChannelMeaning {
  ChannelKind kind = ChannelKind::kOther;
  double to_base_unit = 1;      // 1000 for kV
  std::optional<size_t> phase;  // 0 for A, and for AB
  bool line_to_line = false;
};

ChannelMeaning meaning_of(const comtrade::AnalogChannel& channel);

}  // namespace sagitta::sim
