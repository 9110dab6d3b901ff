// The configuration file of IEEE C37.111, revisions 1991, 1999 and 2013.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/base/time.hpp"

namespace sagitta::comtrade {

enum class DataFormat : uint8_t { kAscii, kBinary, kBinary32, kFloat32, kWav };

struct AnalogChannel {
  std::string name;
  std::string phase;
  std::string unit;
  double multiplier = 1;  // value = multiplier * sample + offset
  double offset = 0;
  double skew_seconds = 0;  // How much later than its row's time the channel was sampled
  double lowest = 0;        // Samples
  double highest = 0;
};

struct RateSection {
  double hertz;
  int64_t last_sample;  // Counting from 1
};

struct Header {
  std::string station;
  std::vector<AnalogChannel> analog;
  size_t status_channels = 0;
  double line_frequency = 0;
  std::vector<RateSection> rates;  // Empty if the time stamps alone give the times
  int64_t samples = 0;
  Utc start;  // A file that states no offset from UTC is taken to be in UTC
  DataFormat format = DataFormat::kAscii;
  double stamp_seconds = 1e-6;  // In one unit of a time stamp
};

// `origin` and `first_line` place the text in messages.
Header parse_header(std::string_view text, const std::string& origin, size_t first_line = 1);

}  // namespace sagitta::comtrade
