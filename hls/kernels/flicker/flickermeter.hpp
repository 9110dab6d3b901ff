// Blocks 1 to 4 of the flickermeter of IEC 61000-4-15 for every voltage: sums of squares in,
// Pinst out. Averaging a block's 16 squares is the demodulator's first low-pass.
#pragma once

#include "hls/kernels/flicker/adapter.hpp"
#include "hls/kernels/flicker/filters.hpp"
#include "hls/kernels/messages.hpp"

namespace sagitta::kernels {

class Flickermeter {
 public:
  template <typename Lanes = OneLane>
  void step(Stream& powers, const abi::Settings& settings, const FlickerFilters& filters,
            Stream& records) {
    BlockStamp stamp;
    receive(powers, stamp);
    const bool missing = (stamp.quality & abi::kQualityMissing) != 0;
    quality_ |= stamp.quality;
    if (missing) {
      age_ = 0;
      adapter_.hurry();
    }

    for (int track = 0; track < abi::kVoltages; ++track) {
      int64_t sum = 0;
      receive<kBlockSumBits>(powers, sum);
      values_[kSignalRow][track] = fits<kValueBits>(missing ? 0 : adapter_.normalise(track, sum));
    }
    const uint32_t lamp_120 = settings.flicker_lamp & abi::kRegFlickerLamp.mask;
    const uint32_t mains_60 = (settings.window_cycles & abi::kRegWindowCycles.mask) == 12 ? 1 : 0;
    SAGITTA_UNROLL
    for (int section = 0; section < kFlickerSections; ++section) {
      filter<Lanes>(section, filters, tap_index(lamp_120, mains_60, section, 0));
    }
    smooth();

    if (blocks_ % abi::kFlickerBlocks == abi::kFlickerBlocks - 1) {
      send_record(stamp, records);
    }
    ++blocks_;
  }

 private:
  static constexpr int kLanes = abi::kChannels;  // One idles, to fill a vector
  static_assert(abi::kVoltages <= kLanes);
  static constexpr int kValueBits = 31;
  static constexpr int32_t kLargestValue = (1 << (kValueBits - 1)) - 1;

  // Records after a start or a gap: 1.6 s to find the level, and 2.1 s for the weighting to settle.
  static constexpr int32_t kLevelRecords = 192;
  static constexpr int32_t kSettlingRecords = kLevelRecords + 256;

  // The smoothing's step is 1 - exp(-x), which is x / (1 + x / 2) to 1e-7.
  static constexpr int kSquareFractionBits = 44;
  static constexpr int kStepBits = 27;
  static constexpr int32_t kSmoothingStep =
      design::nearest((1 << kStepBits) / (design::kBlockRate * design::kSmoothingSeconds + 0.5));
  static constexpr int32_t kGain = design::nearest(design::flicker_gain());

  // The rows of values_ are each section's last two inputs, the newer first; then the last two
  // outputs of the last section; and then the signal on its way through the sections.
  static constexpr int input_row(int section) { return 2 * section; }
  static constexpr int kSignalRow = 2 * (kFlickerSections + 1);

  template <typename Lanes>
  void delay(int section, int pass) {
    auto& newer = Lanes::passes_of(values_[input_row(section)])[pass];
    Lanes::passes_of(values_[input_row(section) + 1])[pass] = newer;
    newer = Lanes::passes_of(values_[kSignalRow])[pass];
  }

  // Direct form I. Poles this close to 1 would multiply a rounding error by 15,000, so the bits
  // that are cut off are carried to the next sample.
  template <typename Lanes>
  void filter(int section, const FlickerFilters& filters, uint32_t first_tap) {
    using Wide = typename Lanes::Wide;
    // The search for the level must not reach the high-pass, which would remember it for seconds.
    const int32_t limit = section < kLowPassSections || age_ >= kLevelRecords ? kLargestValue : 0;
    SAGITTA_LANE_LOOP
    for (int pass = 0; pass < Lanes::kPasses; ++pass) {
      auto& remainder = Lanes::passes_of(remainders_[section])[pass];
      Wide sum = widen(remainder);
      SAGITTA_UNROLL
      for (int tap = kSectionTaps - 1; tap >= 0; --tap) {
        const int row = tap == 0 ? kSignalRow : input_row(section) + tap - 1;
        sum = sum +
              multiply(Lanes::passes_of(values_[row])[pass], fits<31>(filters.at[first_tap + tap]));
      }
      delay<Lanes>(section, pass);
      const Wide output = clamp<Wide>(sum >> kTapFractionBits, -limit, limit);
      Lanes::passes_of(values_[kSignalRow])[pass] = fits<kValueBits>(low_word(output));
      remainder = low_word(sum) & ((1 << kTapFractionBits) - 1);
      if (section == kFlickerSections - 1) {
        delay<Lanes>(kFlickerSections, pass);
      }
    }
  }

  // Block 4. A weighted signal of 1 is far above the highest Pinst that a record holds.
  void smooth() {
    for (int track = 0; track < abi::kVoltages; ++track) {
      const int32_t weighted = fits<kFlickerFractionBits + 2>(
          clamp(values_[kSignalRow][track], -kFlickerOne, kFlickerOne));
      const int64_t square =
          multiply(weighted, weighted) >> (2 * kFlickerFractionBits - kSquareFractionBits);
      const int64_t change = ((square - means_[track]) * kSmoothingStep) >> kStepBits;
      means_[track] = fits<kSquareFractionBits + 2>(means_[track] + change);
    }
  }

  void send_record(const BlockStamp& stamp, Stream& records) {
    send(records, abi::RecordHeader{sequence_++, blocks_, stamp.seconds, stamp.nanoseconds});
    send(records, quality_ | (age_ < kSettlingRecords ? abi::kQualityAcquiring : 0));
    for (int track = 0; track < abi::kVoltages; ++track) {
      const int64_t pinst =
          (means_[track] * kGain) >> (kSquareFractionBits - abi::kPinstFractionBits);
      send(records, static_cast<uint32_t>(smaller<int64_t>(pinst, UINT32_MAX)));
      adapter_.follow(track, values_[input_row(kLowPassSections)][track]);
    }
    if (age_ >= kLevelRecords) {
      adapter_.slow_down();
    }
    age_ = smaller(age_ + 1, kSettlingRecords);
    quality_ = 0;
  }

  int32_t values_[kSignalRow + 1][kLanes] = {};
  int32_t remainders_[kFlickerSections][kLanes] = {};
  int64_t means_[abi::kVoltages] = {};
  InputAdapter adapter_;
  uint32_t blocks_ = 0;
  uint32_t sequence_ = 0;
  uint32_t quality_ = 0;
  int32_t age_ = 0;
};

}  // namespace sagitta::kernels
