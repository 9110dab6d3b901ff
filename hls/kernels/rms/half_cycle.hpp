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
    seen_ = smaller(seen_ + 1, kLookAhead + kFirstValues + 1);
    if (seen_ <= kLookAhead) {
      return false;
    }

    const int32_t period = crossing.period;
    const Excesses cycles{seen_ >= kCrossings ? excess(0, period) : 0, excess(kStart, period),
                          excess(kStart + 1, period)};
    record.lane = voltage_lane(crossing.track);
    const int32_t length = window_length(history, record.lane, period, cycles);

    const Position start = crossings_[kStart];
    const bool free_wheeling = ((free_wheeling_ >> kLookAhead) & 1) != 0;
    const bool acquiring =
        seen_ <= kLookAhead + kFirstValues && (cycles.before | cycles.own | cycles.after) != 0;
    record.span.age = ticks_between(start, header_position(record.header));
    record.span.length = length;
    record.span.quality =
        quality_between(history.defects_before(start), history.defects_up_to(start + length)) |
        (free_wheeling ? abi::kQualityFreeWheeling : 0) | (acquiring ? abi::kQualityAcquiring : 0);
    record.voltage = rms(history, record.lane, length);
    last_value_ = static_cast<int32_t>(record.voltage);
    record.current = rms(history, current_lane(crossing.track), length);
    comparators_.judge(settings, record);
    return true;
  }

 private:
  static constexpr int kCrossings = 6;
  static constexpr int kStart = 2;  // The crossing at which the window starts
  static constexpr int kLookAhead = kCrossings - 1 - kStart;
  static constexpr int kLengthBits = 20;
  // Far from the nominal frequency, these are timed by an oscillator that is still hunting.
  static constexpr int kFirstValues = 6;
  static constexpr int kTrials = 8;

  // Of the cycle before the window, its own, and the one half a cycle later.
  struct Excesses {
    int32_t before;
    int32_t own;
    int32_t after;
  };

  // Around a phase jump, "one cycle" is ambiguous: the tracked period is right for a window on one
  // side of the jump, the voltage's own crossings for one across it, and the wrong length misreads
  // a sine by half the mismatch. Between the two, this takes the length whose value is nearest to
  // the last value, so that the choice itself makes no extreme. A voltage that keeps to another
  // frequency, or leaves this one by more than an eighth, as a line does when it rings down, has
  // its own cycle.
  int32_t window_length(const History& history, uint32_t lane, int32_t period,
                        const Excesses& cycles) const {
    const int32_t ahead = common_part(cycles.own, cycles.after);
    const bool lasting = magnitude(common_part(cycles.before, ahead)) > (period >> 5) ||
                         magnitude(ahead) > (period >> 3);
    if (cycles.own == 0 || lasting) {
      return period + cycles.own;
    }
    return nearest_to_last(history, lane, period, period + cycles.own);
  }

  // Tries both lengths, and bisects between them if the last value lies between their values.
  int32_t nearest_to_last(const History& history, uint32_t lane, int32_t from, int32_t to) const {
    int32_t length = from;
    int32_t best_length = from;
    int32_t best_miss = INT32_MAX;
    bool from_reads_low = false;
    for (int trial = 0; trial < kTrials; ++trial) {
      const int32_t miss = static_cast<int32_t>(rms(history, lane, length)) - last_value_;
      if (magnitude(miss) < best_miss) {
        best_miss = magnitude(miss);
        best_length = length;
      }
      if (trial == 0) {
        from_reads_low = miss < 0;
        length = to;
        continue;
      }
      if ((miss < 0) == from_reads_low) {
        from = length;
      } else {
        to = length;
      }
      if (from == to) {
        break;
      }
      length = (from + to) >> 1;
    }
    return best_length;
  }

  // How much longer than the period the cycle from crossings_[first] is. A step in level displaces
  // crossings a little, and that counts as nothing. The limit keeps a window inside the history.
  int32_t excess(int first, int32_t period) const {
    const int32_t ticks = ticks_between(crossings_[first], crossings_[first + 2]) - period;
    return magnitude(ticks) > (period >> 7) ? clamp(ticks, -(period >> 2), period >> 2) : 0;
  }

  // The one nearer to 0, or 0 if their signs differ.
  static int32_t common_part(int32_t a, int32_t b) { return clamp(0, smaller(a, b), larger(a, b)); }

  // (2^18)^2 * 1954 frames < 2^47, which leaves room for the 16 bits of scaling.
  uint32_t rms(const History& history, uint32_t lane, int32_t length) const {
    const Position start = crossings_[kStart];
    constexpr uint64_t kScale = uint64_t{abi::kFrameTicks} << (2 * abi::kRmsFractionBits);
    const uint64_t sum = history.total_at(start + length, lane) - history.total_at(start, lane);
    const uint64_t scaled = fits<48>(static_cast<int64_t>(sum)) * kScale;
    return square_root<abi::kSampleBits + 1 + abi::kRmsFractionBits>(scaled /
                                                                     fits<kLengthBits>(length));
  }

  Position crossings_[kCrossings] = {};
  uint32_t free_wheeling_ = 0;  // Bit n: n crossings ago
  int32_t seen_ = 0;
  int32_t last_value_ = 0;
  Comparators comparators_;
};

}  // namespace sagitta::kernels
