// Urms(1/2) of one voltage: the RMS over one cycle from each zero crossing of its fundamental.
#pragma once

#include "hls/kernels/messages.hpp"
#include "hls/kernels/rms/comparators.hpp"
#include "hls/kernels/rms/history.hpp"

namespace sagitta::kernels {

class HalfCycleRms {
 public:
  // Whether `crossing` completed a value. If so it is in `record`, whose header must be set.
  bool add(const Crossing& crossing, const History& history, const abi::Settings& settings,
           abi::HalfCycleRecord& record) {
    shift_in(crossings_, crossing.position);
    free_wheeling_ = (free_wheeling_ << 1) | (crossing.quality != 0 ? 1 : 0);
    if (seen_ < kLookAhead) {
      ++seen_;
      return false;
    }
    // The first two values have no cycle before them, and take their own for it.
    if (seen_ < kCrossings - 1) {
      ++seen_;
      crossings_[0] = 2 * crossings_[kStart] - crossings_[kStart + 2];
    }

    const Position start = crossings_[kStart];
    const int32_t length = cycle_length(crossing.period);
    const bool free_wheeling = ((free_wheeling_ >> kLookAhead) & 1) != 0;
    record.span.age = ticks_between(start, header_position(record.header));
    record.span.length = length;
    record.span.quality =
        quality_between(history.defects_before(start), history.defects_up_to(start + length)) |
        (free_wheeling ? abi::kQualityFreeWheeling : 0);
    record.lane = voltage_lane(crossing.track);
    record.voltage = rms(history, record.lane, start, length);
    record.current = rms(history, current_lane(crossing.track), start, length);
    comparators_.judge(settings, record);
    return true;
  }

 private:
  static constexpr int kCrossings = 6;
  static constexpr int kStart = 2;  // The crossing at which the window starts
  static constexpr int kLookAhead = kCrossings - 1 - kStart;
  static constexpr int kLengthBits = 20;

  // A window that is not one period long reads a sine wrongly by half the mismatch, and a phase jump
  // or a step in level displaces the crossings up to a cycle away. So the window takes the tracked
  // period, and the voltage's own cycle only as far as the cycles around it agree: while it runs at
  // another frequency, or where it departs by more than a displaced crossing can explain, as when a
  // line is disconnected and rings down. The limit keeps the window inside the history.
  int32_t cycle_length(int32_t period) const {
    const int32_t ahead = common_part(excess(kStart, period), excess(kStart + 1, period));
    const int32_t lasting = common_part(excess(kStart - 2, period), ahead);
    const int32_t taken = magnitude(ahead) > (period >> 3) ? ahead : lasting;
    return fits<kLengthBits>(period + clamp(taken, -(period >> 2), period >> 2));
  }

  // Of the cycle that starts at crossings_[first], over the period.
  int32_t excess(int first, int32_t period) const {
    return ticks_between(crossings_[first], crossings_[first + 2]) - period;
  }

  // The one nearer to 0, or 0 if their signs differ.
  static int32_t common_part(int32_t a, int32_t b) { return clamp(0, smaller(a, b), larger(a, b)); }

  // (2^18)^2 * 1954 frames < 2^47, which leaves room for the 16 bits of scaling.
  static uint32_t rms(const History& history, uint32_t lane, Position start, int32_t length) {
    constexpr uint64_t kScale = uint64_t{abi::kFrameTicks} << (2 * abi::kRmsFractionBits);
    const uint64_t sum = history.total_at(start + length, lane) - history.total_at(start, lane);
    const uint64_t scaled = fits<48>(static_cast<int64_t>(sum)) * kScale;
    return square_root<abi::kSampleBits + 1 + abi::kRmsFractionBits>(scaled / length);
  }

  Position crossings_[kCrossings] = {};
  uint32_t free_wheeling_ = 0;  // Bit n: n crossings ago
  int32_t seen_ = 0;
  Comparators comparators_;
};

}  // namespace sagitta::kernels
