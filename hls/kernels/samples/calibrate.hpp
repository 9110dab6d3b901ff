// Raw blocks to calibrated ones: gain and offset, then phase, then the current that has no sensor.
// A sample at either end of the range, before or after a correction, marks the block CLIPPED.
#pragma once

#include "hls/kernels/messages.hpp"
#include "hls/kernels/samples/deskew.hpp"

namespace sagitta::kernels {

class Calibrator {
 public:
  void step(Stream& raw, const abi::Settings& settings, Stream& samples) {
    abi::SampleBlock block;
    receive(raw, block);
    scale(settings, block);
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
  static void scale(const abi::Settings& settings, abi::SampleBlock& block) {
    int32_t clipped[abi::kChannels] = {};
    for (int frame = 0; frame < abi::kBlockFrames; ++frame) {
      SAGITTA_LANE_LOOP
      for (int channel = 0; channel < abi::kChannels; ++channel) {
        const auto gain = static_cast<int32_t>(settings.gain[channel] & abi::kRegGain.mask);
        const auto offset = wrap<abi::kSampleBits>(static_cast<int32_t>(settings.offset[channel]));
        const int32_t input = fits<abi::kSampleBits>(block.samples[frame][channel]);
        const int32_t output = round_shift<abi::kGainFractionBits>(multiply(input, gain)) - offset;
        clipped[channel] |= larger(input, output) >= kSampleMax ? 1 : 0;
        clipped[channel] |= smaller(input, output) <= kSampleMin ? 1 : 0;
        block.samples[frame][channel] = saturate_sample(output);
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
