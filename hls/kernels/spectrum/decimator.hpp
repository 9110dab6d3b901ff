// Low-pass filters the samples and keeps every fourth: 62.5 kS/s to 15.625 kS/s.
//
// 48 symmetric taps, flat to 4.42 kHz (order 64 at 69 Hz) and down by 75 dB from 11.2 kHz, the
// lowest frequency that would alias into that band. IEC 61000-4-7 asks for 50 dB.
#pragma once

#include "hls/kernels/messages.hpp"
#include "hls/kernels/support/tables.hpp"

namespace sagitta::kernels {

constexpr int kDecimatorTaps = 48;
constexpr int kDecimatorFractionBits = 19;

// From the outermost tap to the centre.
constexpr Table<kDecimatorTaps / 2> design_decimator() {
  double weights[kDecimatorTaps / 2] = {};
  for (int tap = 0; tap < kDecimatorTaps / 2; ++tap) {
    const double offset = (kDecimatorTaps - 1) / 2.0 - tap;
    weights[tap] = design::kaiser_sinc(offset, 0.5 / kDecimation, kDecimatorTaps / 2.0, 8.0);
  }
  return design::quantise(weights, 1 << (kDecimatorFractionBits - 1));
}

inline constexpr auto kDecimatorWeights = design_decimator();

class Decimator {
 public:
  // Output m is centred on this position plus m times kOutputTicks.
  static constexpr int32_t kFirstPosition = (kDecimation - kDecimatorTaps / 2) * abi::kFrameTicks;
  static constexpr int32_t kOutputTicks = kDecimation * abi::kFrameTicks;
  static constexpr int kBlockOutputs = abi::kBlockFrames / kDecimation;

  void step(Stream& samples, Stream& decimated) {
    abi::SampleBlock block;
    receive(samples, block);
    for (int frame = 0; frame < abi::kBlockFrames; ++frame) {
      SAGITTA_LANE_LOOP
      for (int channel = 0; channel < abi::kChannels; ++channel) {
        recent_[(frames_ + frame) % kDepth][channel] = block.samples[frame][channel];
      }
    }
    for (int output = 0; output < kBlockOutputs; ++output) {
      frames_ += kDecimation;
      send_filtered(decimated);
    }
  }

 private:
  static constexpr uint32_t kDepth = 64;
  static_assert(kDepth >= kDecimatorTaps + abi::kBlockFrames - kDecimation);

  void send_filtered(Stream& decimated) const {
    int64_t sums[abi::kChannels] = {};
    for (uint32_t tap = 0; tap < kDecimatorTaps / 2; ++tap) {
      const auto& newer = recent_[(frames_ - 1 - tap) % kDepth];
      const auto& older = recent_[(frames_ - kDecimatorTaps + tap) % kDepth];
      const int32_t weight = fits<18>(kDecimatorWeights.at[tap]);
      SAGITTA_LANE_LOOP
      for (int channel = 0; channel < abi::kChannels; ++channel) {
        sums[channel] = fits<38>(sums[channel] + multiply(newer[channel] + older[channel], weight));
      }
    }
    int32_t outputs[abi::kChannels];
    SAGITTA_LANE_LOOP
    for (int channel = 0; channel < abi::kChannels; ++channel) {
      outputs[channel] = saturate_sample(round_shift<kDecimatorFractionBits>(sums[channel]));
    }
    send(decimated, outputs);
  }

  int32_t recent_[kDepth][abi::kChannels] = {};
  uint32_t frames_ = 0;
};

}  // namespace sagitta::kernels
