#include "host/analysis/replay/frequency_watch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/settings/lane_value.hpp"

namespace sagitta::replay {
namespace {

constexpr double kLowestClassAHertz = 42.5;
constexpr double kHighestClassAHertz = 69;
constexpr double kCrossingError = 0.02;  // Of a period, at few samples to the cycle
constexpr int kLikeCyclesOfProof = 4;

}  // namespace

void FrequencyWatch::note_gap() {
  last_crossing_.reset();
  is_armed_ = false;
}

void FrequencyWatch::add(std::span<const double> times, std::span<const Inputs> rows,
                         uint32_t lane) {
  double peak = peak_;
  bool is_armed = is_armed_;
  for (size_t index = 0; index < rows.size(); ++index) {
    const double time = times[index];
    const double volts = lane_value(rows[index], lane);
    peak = std::max(peak, std::abs(volts));
    if (is_armed && volts >= 0) {
      add_crossing(time - (time - last_time_) * volts / (volts - last_volts_));
      is_armed = false;
    }
    is_armed = is_armed || volts < -0.2 * peak;
    last_time_ = time;
    last_volts_ = volts;
  }
  peak_ = peak;
  is_armed_ = is_armed;
}

void FrequencyWatch::add_crossing(double time) {
  if (last_crossing_) {
    add_period(time - *last_crossing_);
  }
  last_crossing_ = time;
}

void FrequencyWatch::add_period(double seconds) {
  const double hertz = 1 / seconds;
  const bool is_stray = hertz < (1 - kCrossingError) * kLowestClassAHertz ||
                        hertz > (1 + kCrossingError) * kHighestClassAHertz;
  like_cycles_ = is_stray && std::abs(hertz - last_hertz_) < 0.05 * hertz ? like_cycles_ + 1 : 0;
  last_hertz_ = hertz;
  if (like_cycles_ >= kLikeCyclesOfProof) {
    const auto [lowest, highest] = stray_hertz_.value_or(std::pair(hertz, hertz));
    stray_hertz_ = {std::min(lowest, hertz), std::max(highest, hertz)};
  }
}

std::optional<std::string> FrequencyWatch::warning() const {
  if (!stray_hertz_) {
    return std::nullopt;
  }
  return fmt::format(
      "the voltage runs at {:.0f} to {:.0f} Hz for a time; outside {} to {} Hz the values cannot "
      "be "
      "relied on",
      stray_hertz_->first, stray_hertz_->second, kLowestClassAHertz, kHighestClassAHertz);
}

}  // namespace sagitta::replay
