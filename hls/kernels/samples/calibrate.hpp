// sample = round(raw * gain / 2^22) - offset, saturated to 18 bits.
#pragma once

#include "hls/kernels/messages.hpp"

namespace sagitta::kernels {

// One block from `raw` to `samples`. A sample at either end of the range, before or after the
// correction, marks the block CLIPPED.
inline void calibrate_block(Stream& raw, const abi::Settings& settings, Stream& samples) {
  abi::SampleBlock block;
  receive(raw, block);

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
      block.samples[frame][channel] = fits<abi::kSampleBits>(clamp(output, kSampleMin, kSampleMax));
    }
  }
  for (int channel = 0; channel < abi::kChannels; ++channel) {
    block.quality |= clipped[channel] != 0 ? abi::kQualityClipped : 0;
  }
  send(samples, block);
}

}  // namespace sagitta::kernels
