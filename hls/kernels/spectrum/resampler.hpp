// Interpolates 4096 evenly spaced points across each window, so that harmonics fall on DFT bins at
// any mains frequency. The points are always denser than the decimated samples: nothing aliases.
//
// A Kaiser-windowed sinc of 8 taps, in 256 phases. Points have kPointFractionBits.
#pragma once

#include "hls/kernels/messages.hpp"
#include "hls/kernels/spectrum/decimator.hpp"
#include "hls/kernels/spectrum/marks.hpp"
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

// Phase 256 - p is phase p backwards, and phase 0 is the sample itself. The fabric therefore keeps
// only the phases from 1 to 128, in half the block RAM.
constexpr int kFoldedWeights = kResamplerPhases / 2 * kResamplerTaps;

constexpr Table<kFoldedWeights> fold_resampler() {
  Table<kFoldedWeights> table{};
  for (int index = 0; index < kFoldedWeights; ++index) {
    table.at[index] = kResamplerWeights.at[kResamplerTaps + index];
  }
  return table;
}

inline constexpr auto kFoldedResamplerWeights = fold_resampler();

constexpr int32_t folded_resampler_weight(uint32_t phase, uint32_t tap) {
  const bool is_backwards = phase > kResamplerPhases / 2;
  const uint32_t row = is_backwards ? kResamplerPhases - 1 - phase : phase - 1;
  const uint32_t column = tap ^ (is_backwards ? kResamplerTaps - 1 : 0);
  const int32_t weight =
      kFoldedResamplerWeights.at[(row * kResamplerTaps | column) % kFoldedWeights];
  const int32_t of_sample = tap == kTapsBeforePoint ? 1 << kResamplerFractionBits : 0;
  return phase == 0 ? of_sample : weight;
}

class Resampler {
 public:
  // A window's points go out `Channels` channels at a time.
  template <typename Lanes = OneLane, int Channels = abi::kChannels>
  void step(Stream& decimated, Stream& points) {
    for (int output = 0; output < Decimator::kBlockOutputs; ++output) {
      receive<abi::kSampleBits>(decimated, ring_[next_slot_]);
      next_slot_ = slot_after(next_slot_, 1);
    }
    while (decimated.read() != 0) {
      send_window<Lanes, passes_for<Lanes>(Channels)>(decimated, points);
    }
  }

 private:
  // 328 ms: ten cycles of 40 Hz, and the 50 ms that the last crossing takes to be known.
  static constexpr uint32_t kDepth = 5120;
  static constexpr uint32_t kRingTicks = kDepth * Decimator::kOutputTicks;
  static constexpr int kRingBits = 24;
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

  template <typename Lanes, int Passes>
  void send_window(Stream& decimated, Stream& points) const {
    for (size_t word = 0; word < kWordsIn<abi::RecordHeader>; ++word) {
      points.write(receive_halves(decimated));
    }
    abi::Span span{receive_halves(decimated), receive_halves(decimated), receive_halves(decimated)};
    const bool in_ring = span.age + kLead <= kRingTicks;
    span.quality |= in_ring ? 0 : abi::kQualityMissing;
    send(points, span);

    const int32_t back = fits<kRingBits>(static_cast<int32_t>(in_ring ? span.age + kLead : 0));
    const int32_t length = fits<kRingBits>(static_cast<int32_t>(in_ring ? span.length : 0));
    const uint32_t first =
        next_slot_ * Decimator::kOutputTicks + kRingTicks - back + kPhaseTicks / 2;
    for (int first_pass = 0; first_pass < Lanes::kPasses; first_pass += Passes) {
      for (int point = 0; point < kWindowPoints; ++point) {
        uint32_t ticks = first + static_cast<uint32_t>(multiply(length, point) >> kWindowPointBits);
        ticks -= ticks >= kRingTicks ? kRingTicks : 0;
        send_point<Lanes, Passes>(first_pass, ticks / Decimator::kOutputTicks,
                                  ticks / kPhaseTicks % kResamplerPhases, points);
      }
    }
  }

  template <typename Lanes, int Passes>
  void send_point(int first_pass, uint32_t slot, uint32_t phase, Stream& points) const {
    typename Lanes::Wide sums[Passes] = {};
    for (int first = 0; first < kResamplerTaps; first += kTapsAtOnce) {
      SAGITTA_LANE_LOOP
      for (int pass = 0; pass < Passes; ++pass) {
        const auto term = [&](int tap) {
          const int32_t weight = kIsFabric
                                     ? folded_resampler_weight(phase, first + tap)
                                     : kResamplerWeights.at[phase * kResamplerTaps + first + tap];
          return multiply(Lanes::passes_of(ring_[slot_after(slot, tap)])[first_pass + pass],
                          fits<18>(weight));
        };
        sums[pass] = fits<35>(accumulate<kTapsAtOnce>(sums[pass], term));
      }
      slot = slot_after(slot, kTapsAtOnce);
    }
    typename Lanes::Narrow values[Passes];
    SAGITTA_LANE_LOOP
    for (int pass = 0; pass < Passes; ++pass) {
      constexpr int kShift = kResamplerFractionBits - kPointFractionBits;
      values[pass] = fits<kPointBits>(round_shift<kShift>(sums[pass]));
    }
    send(points, values);
  }

  int32_t ring_[kDepth][abi::kChannels] = {};
  uint32_t next_slot_ = 0;
};

}  // namespace sagitta::kernels
