// The length of the local oscillator's half turn: the median of the last thirteen measured ones.
// A phase jump spoils six measurements, so it does not move the frequency at all.
#pragma once

#include "hls/kernels/messages.hpp"

namespace sagitta::kernels {

// Class A asks for 42.5 to 69 Hz.
constexpr int32_t kShortestHalfPeriod = kTicksPerSecond / (2 * 72);
constexpr int32_t kLongestHalfPeriod = kTicksPerSecond / (2 * 40);
constexpr int kHalfPeriodBits = 19;

class PeriodFilter {
 public:
  void start(int32_t half_period) { overwrite(limit(half_period)); }

  // Until two measurements in a row agree with the oscillator to 0.05 %, each replaces all before
  // it: a median would take too long to forget the nominal value.
  void add(int32_t half_period) {
    const int32_t measured = limit(half_period);
    if (acquired()) {
      shift_in(history_, measured);
      half_period_ = median(history_);
    } else {
      const bool agrees = magnitude(measured - half_period_) < (half_period_ >> 11);
      agreements_ = agrees ? agreements_ + 1 : 0;
      overwrite(measured);
    }
  }

  // For a signal that is too restless to agree, or absent.
  void end_acquisition() { agreements_ = kAgreementsNeeded; }

  bool acquired() const { return agreements_ >= kAgreementsNeeded; }
  int32_t half_period() const { return fits<kHalfPeriodBits>(half_period_); }

 private:
  static constexpr int kMeasurements = 13;
  static constexpr int kAgreementsNeeded = 2;

  static int32_t limit(int32_t half_period) {
    return fits<kHalfPeriodBits>(clamp(half_period, kShortestHalfPeriod, kLongestHalfPeriod));
  }

  void overwrite(int32_t half_period) {
    for (int index = 0; index < kMeasurements; ++index) {
      history_[index] = half_period;
    }
    half_period_ = half_period;
  }

  int32_t history_[kMeasurements] = {};
  int32_t half_period_ = 0;
  int32_t agreements_ = 0;
};

}  // namespace sagitta::kernels
