// Phase calibration: delays or advances each channel by up to 13 frames, in steps of a tick.
//
// An advance needs later samples, so a block leaves when the next has come, with its own time
// stamp. Lagrange interpolation over four samples is flat to 0.03 % at 3 kHz.
#pragma once

#include "hls/kernels/messages.hpp"
#include "hls/kernels/support/tables.hpp"

namespace sagitta::kernels {

constexpr int kDeskewTaps = 4;
constexpr int kDeskewFractionBits = 16;

// For each tick of a frame, the weights of the samples at -1, 0, 1 and 2 frames.
constexpr Table<abi::kFrameTicks * kDeskewTaps> design_deskew() {
  Table<abi::kFrameTicks * kDeskewTaps> table{};
  for (int tick = 0; tick < abi::kFrameTicks; ++tick) {
    const double x = static_cast<double>(tick) / abi::kFrameTicks;
    const double weights[kDeskewTaps] = {-x * (x - 1) * (x - 2) / 6,
                                         (x + 1) * (x - 1) * (x - 2) / 2,
                                         -(x + 1) * x * (x - 2) / 2, (x + 1) * x * (x - 1) / 6};
    const auto row = design::quantise(weights, 1 << kDeskewFractionBits);
    for (int tap = 0; tap < kDeskewTaps; ++tap) {
      table.at[tick * kDeskewTaps + tap] = row.at[tap];
    }
  }
  return table;
}

inline constexpr auto kDeskewWeights = design_deskew();

class Deskew {
 public:
  static bool is_needed(const abi::Settings& settings) {
    uint32_t delays = 0;
    for (int channel = 0; channel < abi::kChannels; ++channel) {
      delays |= settings.delay[channel];
    }
    return (delays & abi::kRegDelay.mask) != 0;
  }

  // Replaces `block` by the one before it, shifted. False for the first, which has none before it.
  bool exchange(const abi::Settings& settings, abi::SampleBlock& block) {
    const bool first = !started_;
    started_ = true;
    // The first block also stands in for the unknown one before it.
    for (int copy = first ? 0 : 1; copy < 2; ++copy) {
      append(block);
    }
    for (int channel = 0; channel < abi::kChannels; ++channel) {
      const int32_t delay = wrap<kDelayBits>(static_cast<int32_t>(settings.delay[channel]));
      for (int frame = 0; frame < abi::kBlockFrames; ++frame) {
        const uint32_t place = frames_ - 2 * abi::kBlockFrames + frame;
        block.samples[frame][channel] = sample_at(place * abi::kFrameTicks - delay, channel);
      }
    }

    const uint32_t quality = block.quality;
    block.quality |= last_quality_ | earlier_quality_;
    earlier_quality_ = last_quality_;
    last_quality_ = quality;
    swap_with(block.seconds, seconds_);
    swap_with(block.nanoseconds, nanoseconds_);
    swap_with(block.inputs, inputs_);
    return !first;
  }

 private:
  static constexpr uint32_t kDepth = 4 * abi::kBlockFrames;
  static constexpr int kDelayBits = 13;
  static_assert(abi::kRegDelay.mask == (1U << kDelayBits) - 1);

  static void swap_with(uint32_t& field, uint32_t& held) {
    const uint32_t newest = field;
    field = held;
    held = newest;
  }

  void append(const abi::SampleBlock& block) {
    for (int frame = 0; frame < abi::kBlockFrames; ++frame) {
      for (int channel = 0; channel < abi::kChannels; ++channel) {
        recent_[frames_ % kDepth][channel] = block.samples[frame][channel];
      }
      ++frames_;
    }
  }

  int32_t sample_at(uint32_t ticks, int channel) const {
    const uint32_t first_frame = ticks / abi::kFrameTicks - 1;
    const uint32_t first_weight = ticks % abi::kFrameTicks * kDeskewTaps;
    int64_t sum = 0;
    for (uint32_t tap = 0; tap < kDeskewTaps; ++tap) {
      const int32_t weight = fits<18>(kDeskewWeights.at[first_weight + tap]);
      sum = fits<35>(sum + multiply(recent_[(first_frame + tap) % kDepth][channel], weight));
    }
    return saturate_sample(round_shift<kDeskewFractionBits>(sum));
  }

  int32_t recent_[kDepth][abi::kChannels] = {};
  uint32_t frames_ = 0;
  uint32_t seconds_ = 0;
  uint32_t nanoseconds_ = 0;
  uint32_t inputs_ = 0;
  uint32_t last_quality_ = 0;
  uint32_t earlier_quality_ = 0;
  bool started_ = false;
};

}  // namespace sagitta::kernels
