// Flickermeter blocks 1 and 2: a voltage's square over the square of its level, where the level
// follows the RMS with a time constant of 27.3 s.
//
// The loop is closed over the low-pass of block 3, whose output y is (RMS / level)^2 without
// ripple:
//   level' = (RMS - level) / tau,   so   (level^2)' = 2 level^2 (sqrt(y) - 1) / tau
#pragma once

#include "hls/kernels/flicker/filters.hpp"

namespace sagitta::kernels {

// Of the signal in block 3. It stays within +-32.
constexpr int kFlickerFractionBits = 25;
constexpr int32_t kFlickerOne = 1 << kFlickerFractionBits;

class InputAdapter {
 public:
  constexpr InputAdapter() {
    for (int track = 0; track < abi::kVoltages; ++track) {
      levels_[track] = kUsualLevel;
      gains_[track] = kGainScale / kUsualLevel;
    }
  }

  // (u / level)^2 - 1 for a block's sum of squares, limited to four times the level.
  int32_t normalise(int track, int64_t sum) const {
    const int64_t limited = smaller(sum, 16 * levels_[track]);
    return static_cast<int32_t>((limited * gains_[track]) >> (kGainBits - kFlickerFractionBits)) -
           kFlickerOne;
  }

  // Once a record. `smoothed` is y - 1.
  void follow(int track, int32_t smoothed) {
    const auto ratio_squared = static_cast<uint64_t>(larger(smoothed + kFlickerOne, 0));
    const auto ratio = static_cast<int32_t>(
        square_root<kRatioBits + 3>(ratio_squared << (2 * kRatioBits - kFlickerFractionBits)));
    const int64_t level = levels_[track];
    const int64_t excess = (level * fits<kRatioBits + 4>(ratio - (1 << kRatioBits))) >> kRatioBits;
    const int64_t change = (excess * fits<19>(rate_ >> 6)) >> (kRateBits - 6 - 1);
    const int64_t next = fits<kBlockSumBits>(clamp(level + change, kLowestLevel, kHighestLevel));
    levels_[track] = next;
    gains_[track] = fits<42>(static_cast<int64_t>(kGainScale / fits_unsigned<42>(next)));
  }

  // The level is found within seconds, so that a recording needs no minutes of run-in.
  void hurry() { rate_ = kFastestRate; }

  // r - 2 r^2 takes 1/n to about 1/(n + 2), so tau grows by two seconds a second up to 27.3 s.
  void slow_down() {
    const auto square = static_cast<int32_t>(multiply(rate_, rate_) >> (kRateBits - 1));
    rate_ = fits<kRateBits - 2>(larger(rate_ - square, kStandardRate));
  }

 private:
  // As sums of squares over a block: 128 counts RMS, 2^15 counts, and more than any voltage has.
  static constexpr int64_t kLowestLevel = int64_t{1} << 18;
  static constexpr int64_t kUsualLevel = int64_t{1} << 34;
  static constexpr int64_t kHighestLevel = int64_t{1} << 41;

  static constexpr int kGainBits = 58;
  static constexpr int64_t kGainScale = int64_t{1} << kGainBits;
  static constexpr int kRatioBits = 16;

  // The time between records over tau.
  static constexpr int kRateBits = 27;
  static constexpr int32_t kFastestRate = (1 << kRateBits) / 16;
  static constexpr int32_t kStandardRate =
      design::nearest(abi::kFlickerBlocks / design::kBlockRate / 27.3 * (1 << kRateBits));

  int64_t levels_[abi::kVoltages] = {};
  int64_t gains_[abi::kVoltages] = {};  // kGainScale / level
  int32_t rate_ = kFastestRate;
};

}  // namespace sagitta::kernels
