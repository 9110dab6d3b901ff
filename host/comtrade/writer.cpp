#include "host/comtrade/writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "driver/abi.hpp"

namespace sagitta::comtrade {
namespace {

constexpr int32_t kLargestSample = INT16_MAX;

// A field holds up to 64 characters of ASCII, and cannot hold a comma. Sign characters at its start
// would make it a formula in a spreadsheet.
std::string to_field(std::string_view text) {
  constexpr size_t kLongestField = 64;
  std::string field;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool is_formula =
        field.empty() && std::string_view("=+-@").find(c) != std::string_view::npos;
    if ((byte & 0xc0) != 0x80) {  // One mark for a UTF-8 character
      field += byte < ' ' || byte > '~' || c == ',' || c == '"' || is_formula ? '_' : c;
    }
  }
  return field.substr(0, kLongestField);
}

std::string date_and_time(Utc time) {
  const CivilTime t = to_civil(time);
  return fmt::format("{:02}/{:02}/{:04},{:02}:{:02}:{:02}.{:06}", t.day, t.month, t.year, t.hour,
                     t.minute, t.second, t.nanosecond / 1000);
}

double counts_per_sample(const Waveform::Channel& channel) {
  int32_t peak = kLargestSample;
  for (const int32_t count : channel.counts) {
    peak = count == Waveform::kMissing ? peak : std::max(peak, std::abs(count));
  }
  return static_cast<double>(peak) / kLargestSample;
}

std::string configuration(const Waveform& waveform, std::string_view station,
                          const std::vector<double>& steps) {
  const size_t analog = waveform.channels.size();
  std::string text = fmt::format("{},Sagitta,1999\r\n{},{}A,{}D\r\n", to_field(station),
                                 analog + abi::kDigitalInputs, analog, abi::kDigitalInputs);
  for (size_t index = 0; index < analog; ++index) {
    const Waveform::Channel& channel = waveform.channels[index];
    const std::string phase = channel.code.substr(channel.code.find('_') + 1);
    text += fmt::format("{0},{1},{2},,{3},{4:.9E},0,0,-{5},{5},1,1,P\r\n", index + 1, channel.code,
                        phase, channel.unit, channel.scale * steps[index], kLargestSample);
  }
  for (int input = 1; input <= abi::kDigitalInputs; ++input) {
    text += fmt::format("{0},input_{0},,,0\r\n", input);
  }
  const double rate = 1e9 / static_cast<double>(waveform.period.count());
  return text + fmt::format("{}\r\n1\r\n{},{}\r\n{}\r\n{}\r\nBINARY\r\n1\r\n",
                            waveform.nominal_frequency, rate, waveform.size(),
                            date_and_time(waveform.start), date_and_time(waveform.trigger));
}

template <typename T>
void append(std::string& bytes, T value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

std::string data(const Waveform& waveform, const std::vector<double>& steps) {
  std::string bytes;
  for (size_t row = 0; row < waveform.size(); ++row) {
    append(bytes, static_cast<uint32_t>(row + 1));
    append(bytes, static_cast<uint32_t>(waveform.period * row / std::chrono::microseconds(1)));
    for (size_t index = 0; index < steps.size(); ++index) {
      const int32_t count = waveform.channels[index].counts[row];
      append(bytes,
             static_cast<int16_t>(count == Waveform::kMissing ? INT16_MIN
                                                              : std::lround(count / steps[index])));
    }
    append(bytes, static_cast<uint16_t>(waveform.inputs[row]));
  }
  return bytes;
}

}  // namespace

Export export_waveform(const Waveform& waveform, std::string_view station) {
  std::vector<double> steps(waveform.channels.size());
  std::ranges::transform(waveform.channels, steps.begin(), counts_per_sample);
  std::string stem = format_microseconds(waveform.trigger);
  std::erase_if(stem, [](char c) { return c == '-' || c == ':'; });
  std::ranges::replace(stem, '.', '_');
  return {stem, configuration(waveform, station, steps), data(waveform, steps)};
}

}  // namespace sagitta::comtrade
