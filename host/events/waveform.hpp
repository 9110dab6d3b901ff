#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "host/base/time.hpp"

namespace sagitta {

// Calibrated samples around an event's start.
struct Waveform {
  static constexpr int32_t kMissing = std::numeric_limits<int32_t>::min();

  struct Channel {
    std::string code;  // v_AN, a_BN
    std::string unit;
    double scale = 1;  // Units in a count
    std::vector<int32_t> counts;
  };

  std::string id;
  Utc start;
  Utc trigger;
  Duration period{};  // Between samples
  int nominal_frequency = 0;
  std::vector<Channel> channels;
  std::vector<int32_t> inputs;  // The digital inputs at each sample; bit 0 is input 1

  bool synchronised = false;  // Its times are known to come from GPS

  size_t size() const { return inputs.size(); }
};

}  // namespace sagitta
