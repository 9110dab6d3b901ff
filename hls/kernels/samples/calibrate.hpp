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
    auto&& block = room_for_block(samples);
    receive(raw, block);
    if (!kIsFabric && changes_no_sample(settings)) {
      mark_clipped<Lanes>(block);
    } else {
      scale<Lanes>(settings, block);
    }
    if (Deskew::is_needed(settings) && !deskew_.exchange(settings, block)) {
      return;
    }
    if ((settings.derive_current & abi::kRegDeriveCurrent.mask) != 0) {
      derive_current(block);
    }
    send_made(samples, block);
  }

 private:
  // sample = round(raw * gain / 2^22) - offset
  template <typename Lanes>
  static void scale(const abi::Settings& settings, abi::SampleBlock& block) {
    using Narrow = typename Lanes::Narrow;
    const auto* gains = Lanes::passes_of(settings.gain);
    const auto* offsets = Lanes::passes_of(settings.offset);
    int32_t clipped[abi::kChannels];
    SAGITTA_LANE_LOOP
    for (int pass = 0; pass < Lanes::kPasses; ++pass) {
      const auto gain = static_cast<Narrow>(gains[pass] & abi::kRegGain.mask);
      const Narrow offset = wrap<abi::kSampleBits>(static_cast<Narrow>(offsets[pass]));
      Narrow at_limit = 0;
      SAGITTA_UNROLL
      for (int frame = 0; frame < abi::kBlockFrames; ++frame) {
        auto& sample = Lanes::passes_of(block.samples[frame])[pass];
        const Narrow input = fits<abi::kSampleBits>(sample);
        const Narrow output = round_shift<abi::kGainFractionBits>(multiply(input, gain)) - offset;
        at_limit = at_limit | (larger(input, output) >= kSampleMax) |
                   (smaller(input, output) <= kSampleMin);
        sample = saturate_sample(output);
      }
      Lanes::passes_of(clipped)[pass] = at_limit;
    }
    mark_if_any(clipped, block);
  }

  static bool changes_no_sample(const abi::Settings& settings) {
    uint32_t changes = 0;
    for (int channel = 0; channel < abi::kChannels; ++channel) {
      changes |= (settings.gain[channel] ^ 1U << abi::kGainFractionBits) | settings.offset[channel];
    }
    return changes == 0;
  }

  // What scale() then comes to. A recording is played so, and a CPU saves the products.
  template <typename Lanes>
  static void mark_clipped(abi::SampleBlock& block) {
    using Narrow = typename Lanes::Narrow;
    int32_t clipped[abi::kChannels];
    SAGITTA_LANE_LOOP
    for (int pass = 0; pass < Lanes::kPasses; ++pass) {
      Narrow lowest = 0;
      Narrow highest = 0;
      SAGITTA_UNROLL
      for (int frame = 0; frame < abi::kBlockFrames; ++frame) {
        const Narrow sample = Lanes::passes_of(block.samples[frame])[pass];
        lowest = smaller(lowest, sample);
        highest = larger(highest, sample);
      }
      Lanes::passes_of(clipped)[pass] = (lowest <= kSampleMin) | (highest >= kSampleMax);
    }
    mark_if_any(clipped, block);
  }

  static void mark_if_any(const int32_t (&clipped)[abi::kChannels], abi::SampleBlock& block) {
    int32_t any = 0;
    for (int channel = 0; channel < abi::kChannels; ++channel) {
      any |= clipped[channel];
    }
    block.quality |= any != 0 ? abi::kQualityClipped : 0;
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
