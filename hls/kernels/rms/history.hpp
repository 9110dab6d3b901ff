// The last 131 ms: every sample, and running totals of the block sums. The sum between any two
// instants is a difference of totals plus the samples at its edges, so a window can be placed after
// its zero crossings are known, and costs little whatever its length.
//
// Totals wrap modulo 2^64. The longest window (0.5 s at full scale) adds less than 2^53.
#pragma once

#include "hls/kernels/messages.hpp"

namespace sagitta::kernels {

// How many blocks so far had each defect, modulo 2^16.
struct Defects {
  uint16_t missing;
  uint16_t clipped;
};

inline uint32_t quality_between(Defects before, Defects after) {
  return (before.missing != after.missing ? abi::kQualityMissing : 0) |
         (before.clipped != after.clipped ? abi::kQualityClipped : 0);
}

class History {
 public:
  // A half-cycle value starts at most ten half turns of 40 Hz ago: 489 blocks.
  static constexpr uint32_t kBlocks = 512;

  void append(uint32_t number, const abi::SampleBlock& block, const int64_t (&sums)[kSums]) {
    const uint32_t slot = number % kBlocks;
    for (uint32_t frame = 0; frame < abi::kBlockFrames; ++frame) {
      SAGITTA_LANE_LOOP
      for (int channel = 0; channel < abi::kChannels; ++channel) {
        samples_[slot * abi::kBlockFrames + frame][channel] = block.samples[frame][channel];
      }
    }

    // The entry after the present group's holds the totals so far.
    const uint32_t next_group = (slot / kGroupBlocks + 1) % kGroups;
    const uint32_t so_far = slot % kGroupBlocks == 0 ? slot / kGroupBlocks : next_group;
    SAGITTA_LANE_LOOP
    for (int sum = 0; sum < kSums; ++sum) {
      totals_[next_group][sum] = totals_[so_far][sum] + static_cast<uint64_t>(sums[sum]);
    }

    const Defects before = defects_[slot];
    Defects& after = defects_[(slot + 1) % kBlocks];
    after.missing = before.missing + ((block.quality & abi::kQualityMissing) != 0 ? 1 : 0);
    after.clipped = before.clipped + ((block.quality & abi::kQualityClipped) != 0 ? 1 : 0);
  }

  // The frame that holds `position` counts by the part of it that has passed.
  uint64_t total_at(Position position, uint32_t sum) const {
    const uint32_t last = position / abi::kFrameTicks % kFrames;
    const auto passed = static_cast<int32_t>(position % abi::kFrameTicks);
    uint64_t total = totals_[last / kGroupFrames][sum];
    for (uint32_t frame = last - last % kGroupFrames; frame <= last; ++frame) {
      const int64_t value = fits<40>(term(frame, sum));
      total += static_cast<uint64_t>(frame == last ? (value * passed) >> kFrameTickBits : value);
    }
    return total;
  }

  Defects defects_before(Position position) const {
    return defects_[position / kBlockTicks % kBlocks];
  }
  Defects defects_up_to(Position position) const {
    return defects_before(position + kBlockTicks - 1);
  }

 private:
  static constexpr int kFrameTickBits = 8;
  static_assert(1 << kFrameTickBits == abi::kFrameTicks);
  static constexpr uint32_t kFrames = kBlocks * abi::kBlockFrames;

  // Totals for every block would take 16 block RAMs instead of 4.
  static constexpr uint32_t kGroupBlocks = 4;
  static constexpr uint32_t kGroupFrames = kGroupBlocks * abi::kBlockFrames;
  static constexpr uint32_t kGroups = kBlocks / kGroupBlocks;

  // One frame's part in a sum.
  int64_t term(uint32_t frame, uint32_t sum) const {
    const auto& x = samples_[frame];
    const uint32_t input = sum % abi::kPairs;
    if (sum >= abi::kLanes) {
      return multiply(x[abi::kLaneV1 + input], x[abi::kLaneI1 + input]);
    }
    int32_t value = 0;
    if (sum < abi::kChannels) {
      value = x[sum];
    } else if (sum == abi::kLaneCurrentSum) {
      value = x[abi::kLaneI1] + x[abi::kLaneI2] + x[abi::kLaneI3];
    } else {
      value = x[input] - x[next_phase(input)];
    }
    return multiply(fits<abi::kSampleBits + 2>(value), fits<abi::kSampleBits + 2>(value));
  }

  int32_t samples_[kFrames][abi::kChannels] = {};
  uint64_t totals_[kGroups][kSums] = {};  // Up to the start of each group
  Defects defects_[kBlocks] = {};         // Up to the start of each block
};

}  // namespace sagitta::kernels
