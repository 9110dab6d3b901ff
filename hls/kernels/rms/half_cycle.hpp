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
    if (seen_ < kCrossings - 1) {
      ++seen_;
      return false;
    }

    const Position start = crossings_[0];
    const int32_t length = cycle_length(crossing.period);
    const bool free_wheeling = ((free_wheeling_ >> (kCrossings - 1)) & 1) != 0;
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
  static constexpr int kCrossings = 4;
  static constexpr int kLengthBits = 20;

  // A window that is not one period long reads a sine wrongly by half the mismatch. So it takes the
  // tracked period, unless this cycle and the next both show the voltage at another frequency, as
  // when a disconnected line rings down. The limits keep the window inside the history.
  int32_t cycle_length(int32_t period) const {
    const int32_t candidates[] = {period, ticks_between(crossings_[0], crossings_[2]),
                                  ticks_between(crossings_[1], crossings_[3])};
    const int32_t excess = median(candidates) - period;
    const bool significant = magnitude(excess) > (period >> 6);
    return fits<kLengthBits>(period + (significant ? clamp(excess, -(period >> 2), period >> 2) : 0));
  }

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
