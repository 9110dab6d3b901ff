// Raw blocks to calibrated ones: gain and offset, then phase, then the current that has no sensor.
// A sample at either end of the range, before or after a correction, marks the block CLIPPED.
#pragma once

#include "hls/kernels/messages.hpp"
#include "hls/kernels/samples/deskew.hpp"

namespace sagitta::kernels {

class Calibrator {
 public:
  template <typename Lanes = OneLane>
  void step(Stream& raw, const abi::Settings& settings, Stream& samples) {
    abi::SampleBlock block;
    receive(raw, block);
    scale<Lanes>(settings, block);
    if (Deskew::is_needed(settings) && !deskew_.exchange(settings, block)) {
      return;
    }
    if ((settings.derive_current & abi::kRegDeriveCurrent.mask) != 0) {
      derive_current(block);
    }
    send(samples, block);
  }

 private:
  // sample = round(raw * gain / 2^22) - offset
  template <typename Lanes>
  static void scale(const abi::Settings& settings, abi::SampleBlock& block) {
    using Narrow = typename Lanes::Narrow;
    const auto* gains = Lanes::passes_of(settings.gain);
    const auto* offsets = Lanes::passes_of(settings.offset);
    int32_t clipped[abi::kChannels] = {};
    auto* at_limit = Lanes::passes_of(clipped);
    for (int frame = 0; frame < abi::kBlockFrames; ++frame) {
      auto* samples = Lanes::passes_of(block.samples[frame]);
      SAGITTA_LANE_LOOP
      for (int pass = 0; pass < Lanes::kPasses; ++pass) {
        const auto gain = static_cast<Narrow>(gains[pass] & abi::kRegGain.mask);
        const Narrow offset = wrap<abi::kSampleBits>(static_cast<Narrow>(offsets[pass]));
        const Narrow input = fits<abi::kSampleBits>(samples[pass]);
        const Narrow output = round_shift<abi::kGainFractionBits>(multiply(input, gain)) - offset;
        at_limit[pass] = at_limit[pass] | (larger(input, output) >= kSampleMax) |
                         (smaller(input, output) <= kSampleMin);
        samples[pass] = saturate_sample(output);
      }
    }
    for (int channel = 0; channel < abi::kChannels; ++channel) {
      block.quality |= clipped[channel] != 0 ? abi::kQualityClipped : 0;
    }
  }

  // On three wires the currents add up to zero.
  static void derive_current(abi::SampleBlock& block) {
    for (int frame = 0; frame < abi::kBlockFrames; ++frame) {
      auto& x = block.samples[frame];
      const int32_t current = -x[abi::kLaneI1] - x[abi::kLaneI3];
      block.quality |= current >= kSampleMax || current <= kSampleMin ? abi::kQualityClipped : 0;
      x[abi::kLaneI2] = saturate_sample(current);
    }
  }

  Deskew deskew_;
};

}  // namespace sagitta::kernels
