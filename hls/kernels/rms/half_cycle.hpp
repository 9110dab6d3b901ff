// Urms(1/2) of one voltage: the RMS over one cycle from each zero crossing of its fundamental.
#pragma once

#include "hls/kernels/messages.hpp"
#include "hls/kernels/rms/comparators.hpp"
#include "hls/kernels/rms/history.hpp"
#include "hls/kernels/rms/length_search.hpp"

namespace sagitta::kernels {

class HalfCycleRms {
 public:
  // Whether `crossing` completed a value. If so it is in `record`, whose header must be set.
  bool add(const Crossing& crossing, const History& history, const abi::Settings& settings,
           abi::HalfCycleRecord& record) {
    shift_in(crossings_, crossing.position);
    ++count_;
    for (int side = 0; side < kSides; ++side) {
      totals_[count_ % kTotalsKept][side] =
          history.total_at(crossing.position, lane_of(crossing.track, side));
    }
    free_wheeling_ = (free_wheeling_ << 1) | (crossing.quality != 0 ? 1 : 0);
    seen_ = smaller(seen_ + 1, kLookAhead + kFirstValues + 1);
    if (seen_ <= kLookAhead) {
      return false;
    }

    const int32_t period = crossing.period;
    const Excesses cycles{seen_ >= kCrossings ? excess(0, period) : 0, excess(kStart, period),
                          excess(kStart + 1, period)};
    record.lane = voltage_lane(crossing.track);
    LengthSearch search = length_search(period, cycles.own);
    const Position start = crossings_[kStart];
    // Only a leap of the tracked period, far off a voltage's own, can take an end out of reach.
    const bool in_history =
        history.holds(start + search.from()) && history.holds(start + search.to());
    if (in_history) {
      measure(history, crossing.track, search, record);
    }
    const int32_t length = search.length();

    const bool free_wheeling = ((free_wheeling_ >> kLookAhead) & 1) != 0;
    const bool acquiring =
        seen_ <= kLookAhead + kFirstValues && (cycles.before | cycles.own | cycles.after) != 0;
    record.span.age = ticks_between(start, header_position(record.header));
    record.span.length = length;
    record.span.quality =
        quality_between(history.defects_before(start), history.defects_up_to(start + length)) |
        (in_history ? 0 : abi::kQualityMissing) | (free_wheeling ? abi::kQualityFreeWheeling : 0) |
        (acquiring ? abi::kQualityAcquiring : 0);
    comparators_.judge(settings, record);
    return true;
  }

 private:
  static constexpr int kCrossings = 6;
  static constexpr int kStart = 2;  // The crossing at which the window starts
  static constexpr int kLookAhead = kCrossings - 1 - kStart;
  static constexpr uint32_t kTotalsKept = kLookAhead + 1;
  static constexpr int kVoltage = 0;
  static constexpr int kCurrent = 1;
  static constexpr int kSides = 2;
  static constexpr int kLengthBits = 20;
  // Far from the nominal frequency, these are timed by an oscillator that is still hunting.
  static constexpr int kFirstValues = 6;

  // Of the cycle before the window, its own, and the one half a cycle later.
  struct Excesses {
    int32_t before;
    int32_t own;
    int32_t after;
  };

  // How the five half cycles around the window depart from half a period.
  struct Departure {
    int32_t shared;   // What all have in common. A jump disturbs only some of them
    int32_t longest;  // The largest excess
    int32_t total;    // Of the last four
  };

  // Around a phase jump, "one cycle" is ambiguous: the tracked period is right for a window on one
  // side of the jump, a full turn of the phase for one across it, and the wrong length misreads a
  // sine by half the mismatch. Between the two, this takes the length whose value is nearest to the
  // last value, so that the choice itself makes no extreme. A voltage that keeps to another
  // frequency, or falls behind step by step, as a line does when it rings down, has its own cycle.
  LengthSearch length_search(int32_t period, int32_t own_excess) const {
    const Departure around = departure(period);
    const bool is_disturbed = seen_ >= kCrossings && own_excess != 0;
    const bool drifts = own_excess > (period >> 3) && around.longest < (around.total >> 1);
    const bool lasting =
        is_disturbed &&
        (drifts || magnitude(around.shared) > larger(period >> 6, magnitude(own_excess) >> 2));
    const int32_t cycle =
        period + (is_disturbed && !lasting ? excess_across_jump(around.total, period) : own_excess);
    return {lasting ? cycle : period, cycle, last_value_};
  }

  Departure departure(int32_t period) const {
    Departure around{};
    for (int index = 1; index < kCrossings; ++index) {
      const int32_t ticks = ticks_between(crossings_[index - 1], crossings_[index]) - (period >> 1);
      around.shared = index == 1 ? ticks : common_part(around.shared, ticks);
      around.longest = larger(around.longest, ticks);
      around.total += index == 1 ? 0 : ticks;
    }
    return around;
  }

  // How much longer than the period a full turn of the phase takes across a jump, which the tracker
  // has spread over two cycles as `ticks`. The square of a sine repeats each half turn, so a jump
  // ahead by more than 90 degrees is taken as one back, whose longer window errs less. A smaller
  // one is seen a few percent short, which a sixteenth more makes up for.
  static int32_t excess_across_jump(int32_t ticks, int32_t period) {
    const int32_t half = period >> 1;
    if (ticks < -half) {
      ticks += period;
    } else if (ticks < -(half >> 1)) {
      ticks += half;
    } else if (ticks < 0) {
      ticks += ticks >> 4;
    }
    return clamp(ticks, -half, half);
  }

  // The voltage until its length is found, and then the current.
  void measure(const History& history, uint32_t track, LengthSearch& search,
               abi::HalfCycleRecord& record) {
    for (int side = kVoltage; side != kCurrent;) {
      side = search.done() ? kCurrent : kVoltage;
      record.current_rms = rms(history, track, side, search.length());
      if (side == kVoltage) {
        search.take(static_cast<int32_t>(record.current_rms));
      }
    }
    last_value_ = search.best_value();
    record.voltage_rms = last_value_;
  }

  // How much longer than the period the cycle from crossings_[first] is. A step in level displaces
  // crossings a little, and that counts as nothing. The limit keeps a window inside the history.
  int32_t excess(int first, int32_t period) const {
    const int32_t ticks = ticks_between(crossings_[first], crossings_[first + 2]) - period;
    return magnitude(ticks) > (period >> 7) ? clamp(ticks, -(period >> 2), period >> 2) : 0;
  }

  // The one nearer to 0, or 0 if their signs differ.
  static int32_t common_part(int32_t a, int32_t b) { return clamp(0, smaller(a, b), larger(a, b)); }

  static uint32_t lane_of(uint32_t track, int side) {
    return side == kCurrent ? current_lane(track) : voltage_lane(track);
  }

  // (2^18)^2 * 2344 frames < 2^48, which leaves room for the 16 bits of scaling.
  uint32_t rms(const History& history, uint32_t track, int side, int32_t length) const {
    constexpr uint64_t kScale = uint64_t{abi::kFrameTicks} << (2 * abi::kRmsFractionBits);
    const int64_t at_start = totals_[(count_ - kLookAhead) % kTotalsKept][side];
    const int64_t at_end = history.total_at(crossings_[kStart] + length, lane_of(track, side));
    const uint64_t scaled = fits_unsigned<48>(sum_between(at_start, at_end)) * kScale;
    return square_root<abi::kSampleBits + 1 + abi::kRmsFractionBits>(
        scaled / fits_unsigned<kLengthBits>(length));
  }

  Position crossings_[kCrossings] = {};
  // At the newest crossings, taken while the history still holds them.
  int64_t totals_[kTotalsKept][kSides] = {};
  uint32_t count_ = 0;
  uint32_t free_wheeling_ = 0;  // Bit n: n crossings ago
  int32_t seen_ = 0;
  int32_t last_value_ = 0;
  Comparators comparators_;
};

}  // namespace sagitta::kernels
