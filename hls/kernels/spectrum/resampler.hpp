// Interpolates 4096 evenly spaced points across each window, so that harmonics fall on DFT bins at
// any mains frequency. The points are always denser than the decimated samples: nothing aliases.
//
// A Kaiser-windowed sinc of 8 taps, in 256 phases. Points have kPointFractionBits.
#pragma once

#include "hls/kernels/messages.hpp"
#include "hls/kernels/spectrum/decimator.hpp"
#include "hls/kernels/support/tables.hpp"

namespace sagitta::kernels {

constexpr int kResamplerTaps = 8;
constexpr int kResamplerPhases = 256;
constexpr int kResamplerFractionBits = 16;
constexpr int kTapsBeforePoint = kResamplerTaps / 2 - 1;

constexpr Table<kResamplerPhases * kResamplerTaps> design_resampler() {
  Table<kResamplerPhases * kResamplerTaps> table{};
  for (int phase = 0; phase < kResamplerPhases; ++phase) {
    double weights[kResamplerTaps] = {};
    for (int tap = 0; tap < kResamplerTaps; ++tap) {
      const double offset = tap - kTapsBeforePoint - static_cast<double>(phase) / kResamplerPhases;
      weights[tap] = design::kaiser_sinc(offset, 0.5, kResamplerTaps / 2.0, 5.4);
    }
    const auto row = design::quantise(weights, 1 << kResamplerFractionBits);
    for (int tap = 0; tap < kResamplerTaps; ++tap) {
      table.at[phase * kResamplerTaps + tap] = row.at[tap];
    }
  }
  return table;
}

inline constexpr auto kResamplerWeights = design_resampler();

class Resampler {
 public:
  template <typename Lanes = OneLane>
  void step(Stream& decimated, Stream& marks, Stream& points) {
    for (int output = 0; output < Decimator::kBlockOutputs; ++output) {
      receive<abi::kSampleBits>(decimated, ring_[next_slot_]);
      next_slot_ = slot_after(next_slot_, 1);
    }
    WindowMark mark;
    while (receive_item(marks, mark)) {
      send_window<Lanes>(mark, points);
    }
  }

 private:
  // 328 ms: ten cycles of 40 Hz, and the 50 ms that the last crossing takes to be known.
  static constexpr uint32_t kDepth = 5120;
  static constexpr uint32_t kRingTicks = kDepth * Decimator::kOutputTicks;
  static constexpr uint32_t kPhaseTicks = Decimator::kOutputTicks / kResamplerPhases;

  // Ticks from the time in a mark's header to the sample that will fill next_slot_, and on by the
  // taps that precede a point.
  static constexpr uint32_t kLead = kBlockTicks - abi::kFrameTicks / 2 + Decimator::kFirstPosition +
                                    kTapsBeforePoint * Decimator::kOutputTicks;

  static constexpr int kTapsAtOnce = 4;

  // Without a branch, which would keep GCC from making vectors of a lane loop.
  static uint32_t slot_after(uint32_t slot, uint32_t steps) {
    const uint32_t turns = slot >= kDepth - steps ? 1 : 0;
    return fits<14>(static_cast<int32_t>(slot + steps - turns * kDepth));
  }

  template <typename Lanes>
  void send_window(WindowMark mark, Stream& points) const {
    const bool in_ring = mark.span.age + kLead <= kRingTicks;
    mark.span.quality |= in_ring ? 0 : abi::kQualityMissing;
    send(points, mark);

    const uint32_t back = in_ring ? mark.span.age + kLead : 0;
    const uint32_t length = in_ring ? mark.span.length : 0;
    const uint32_t first = next_slot_ * Decimator::kOutputTicks + kRingTicks - back;
    uint64_t offset = 0;  // Ticks times kWindowPoints
    for (int point = 0; point < kWindowPoints; ++point) {
      uint32_t ticks = first + static_cast<uint32_t>(offset / kWindowPoints) + kPhaseTicks / 2;
      ticks -= ticks >= kRingTicks ? kRingTicks : 0;
      send_point<Lanes>(ticks / Decimator::kOutputTicks, ticks / kPhaseTicks % kResamplerPhases,
                        points);
      offset += length;
    }
  }

  template <typename Lanes>
  void send_point(uint32_t slot, uint32_t phase, Stream& points) const {
    typename Lanes::Wide sums[Lanes::kPasses] = {};
    for (int first = 0; first < kResamplerTaps; first += kTapsAtOnce) {
      SAGITTA_LANE_LOOP
      for (int pass = 0; pass < Lanes::kPasses; ++pass) {
        const auto term = [&](int tap) {
          const int32_t weight = kResamplerWeights.at[phase * kResamplerTaps + first + tap];
          return multiply(Lanes::passes_of(ring_[slot_after(slot, tap)])[pass], fits<18>(weight));
        };
        sums[pass] = fits<35>(sums[pass] + sum_of<kTapsAtOnce>(term));
      }
      slot = slot_after(slot, kTapsAtOnce);
    }
    typename Lanes::Narrow values[Lanes::kPasses];
    SAGITTA_LANE_LOOP
    for (int pass = 0; pass < Lanes::kPasses; ++pass) {
      constexpr int kShift = kResamplerFractionBits - kPointFractionBits;
      values[pass] = fits<kPointBits>(round_shift<kShift>(sums[pass]));
    }
    send(points, values);
  }

  int32_t ring_[kDepth][abi::kChannels] = {};
  uint32_t next_slot_ = 0;
};

}  // namespace sagitta::kernels
