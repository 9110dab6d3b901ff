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

  template <typename Lanes = OneLane>
  void step(Stream& samples, Stream& decimated) {
    receive_frames(samples, recent_, frames_ % kDepth);
    for (int output = 0; output < kBlockOutputs; ++output) {
      frames_ += kDecimation;
      send_filtered<Lanes>(decimated);
    }
  }

 private:
  static constexpr int kTapsAtOnce = 8;
  static constexpr uint32_t kDepth = 64;
  static_assert(kDepth >= kDecimatorTaps + abi::kBlockFrames - kDecimation);

  // The taps go in groups of as many as there are frames between two outputs, from both ends.
  template <typename Lanes>
  void send_filtered(Stream& decimated) const {
    typename Lanes::Narrow outputs[Lanes::kPasses];
    SAGITTA_LANE_LOOP
    for (int pass = 0; pass < Lanes::kPasses; ++pass) {
      typename Lanes::Wide sum = 0;
      SAGITTA_KEEP_LOOP
      for (uint32_t first = 0; first < kDecimatorTaps / 2; first += kTapsAtOnce) {
        sum = fits<38>(accumulate<kTapsAtOnce>(sum, [&](uint32_t tap) {
          const uint32_t group = first + tap / kDecimation * kDecimation;
          const auto* newer = &recent_[(frames_ - kDecimation - group) & (kDepth - kDecimation)];
          const auto* older = &recent_[(frames_ - kDecimatorTaps + group) & (kDepth - kDecimation)];
          const auto pair = Lanes::passes_of(newer[kDecimation - 1 - tap % kDecimation])[pass] +
                            Lanes::passes_of(older[tap % kDecimation])[pass];
          return multiply(pair, fits<18>(kDecimatorWeights.at[first + tap]));
        }));
      }
      outputs[pass] = saturate_sample(round_shift<kDecimatorFractionBits>(sum));
    }
    send(decimated, outputs);
  }

  int32_t recent_[kDepth][abi::kChannels] = {};
  uint32_t frames_ = 0;
};

}  // namespace sagitta::kernels
