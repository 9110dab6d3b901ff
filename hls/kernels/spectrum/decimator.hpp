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
    for (int output = 0; output < kBlockOutputs; ++output) {
      ++newest_;
      for (int frame = 0; frame < kDecimation; ++frame) {
        SAGITTA_LANE_LOOP
        for (int channel = 0; channel < abi::kChannels; ++channel) {
          recent_[newest_ % kDepth][frame][channel] =
              block.samples[output * kDecimation + frame][channel];
        }
      }
      send_filtered<Lanes>(decimated);
    }
  }

 private:
  // A group is the frames between two outputs.
  static constexpr uint32_t kGroups = kDecimatorTaps / kDecimation;
  static constexpr uint32_t kDepth = 16;
  static_assert(kDepth >= kGroups);

  // Of the two groups that lie `depth` from either end of the filter.
  template <typename Lanes>
  typename Lanes::Wide sum_groups(uint32_t depth, int pass) const {
    const auto& newer = recent_[(newest_ - depth) % kDepth];
    const auto& older = recent_[(newest_ - (kGroups - 1) + depth) % kDepth];
    return sum_of<kDecimation>([&](int tap) {
      const auto pair =
          Lanes::passes_of(newer[kDecimation - 1 - tap])[pass] + Lanes::passes_of(older[tap])[pass];
      return multiply(pair, fits<18>(kDecimatorWeights.at[depth * kDecimation + tap]));
    });
  }

  template <typename Lanes>
  void send_filtered(Stream& decimated) const {
    typename Lanes::Wide sums[Lanes::kPasses] = {};
    for (uint32_t depth = 0; depth < kGroups / 2; depth += 2) {
      SAGITTA_LANE_LOOP
      for (int pass = 0; pass < Lanes::kPasses; ++pass) {
        sums[pass] = fits<38>(sums[pass] + sum_groups<Lanes>(depth, pass) +
                              sum_groups<Lanes>(depth + 1, pass));
      }
    }
    typename Lanes::Narrow outputs[Lanes::kPasses];
    SAGITTA_LANE_LOOP
    for (int pass = 0; pass < Lanes::kPasses; ++pass) {
      outputs[pass] = saturate_sample(round_shift<kDecimatorFractionBits>(sums[pass]));
    }
    send(decimated, outputs);
  }

  int32_t recent_[kDepth][kDecimation][abi::kChannels] = {};
  uint32_t newest_ = 0;
};

}  // namespace sagitta::kernels
