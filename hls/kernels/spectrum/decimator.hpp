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
    const abi::SampleBlock& block = receive_block(samples);
    for (int frame = 0; frame < abi::kBlockFrames; ++frame) {
      SAGITTA_LANE_LOOP
      for (int channel = 0; channel < abi::kChannels; ++channel) {
        recent_[(frames_ + frame) % kDepth][channel] = block.samples[frame][channel];
      }
    }
    for (int output = 0; output < kBlockOutputs; ++output) {
      frames_ += kDecimation;
      send_filtered<Lanes>(decimated);
    }
  }

 private:
  static constexpr uint32_t kDepth = 64;
  static_assert(kDepth >= kDecimatorTaps + abi::kBlockFrames - kDecimation);

  template <typename Lanes>
  typename Lanes::Wide term(uint32_t tap, int pass) const {
    const auto* newer = Lanes::passes_of(recent_[(frames_ - 1 - tap) % kDepth]);
    const auto* older = Lanes::passes_of(recent_[(frames_ - kDecimatorTaps + tap) % kDepth]);
    return multiply(newer[pass] + older[pass], fits<18>(kDecimatorWeights.at[tap]));
  }

  template <typename Lanes>
  void send_filtered(Stream& decimated) const {
    typename Lanes::Wide sums[Lanes::kPasses] = {};
    // Two taps at once: the fabric reads the second while it multiplies the first.
    for (uint32_t tap = 0; tap < kDecimatorTaps / 2; tap += 2) {
      SAGITTA_LANE_LOOP
      for (int pass = 0; pass < Lanes::kPasses; ++pass) {
        sums[pass] = fits<38>(sums[pass] + term<Lanes>(tap, pass) + term<Lanes>(tap + 1, pass));
      }
    }
    typename Lanes::Narrow outputs[Lanes::kPasses];
    SAGITTA_LANE_LOOP
    for (int pass = 0; pass < Lanes::kPasses; ++pass) {
      outputs[pass] = saturate_sample(round_shift<kDecimatorFractionBits>(sums[pass]));
    }
    send(decimated, outputs);
  }

  int32_t recent_[kDepth][abi::kChannels] = {};
  uint32_t frames_ = 0;
};

}  // namespace sagitta::kernels
