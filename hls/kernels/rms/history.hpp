// Running totals of the block sums over the last 131 ms. The sum between any two instants is the
// difference of two totals, so a window can be placed after its zero crossings are known.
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

  void append(uint32_t block, const int64_t (&sums)[kSums], uint32_t quality) {
    const uint32_t start = block % kBlocks;
    const uint32_t end = (block + 1) % kBlocks;
    SAGITTA_LANE_LOOP
    for (int sum = 0; sum < kSums; ++sum) {
      totals_[end][sum] = totals_[start][sum] + static_cast<uint64_t>(sums[sum]);
    }
    defects_[end].missing = defects_[start].missing + ((quality & abi::kQualityMissing) != 0 ? 1 : 0);
    defects_[end].clipped = defects_[start].clipped + ((quality & abi::kQualityClipped) != 0 ? 1 : 0);
  }

  // Linear within a block. For a sine that is wrong by at most 0.013 % of one cycle's RMS, and by
  // far less at a zero crossing.
  uint64_t total_at(Position position, uint32_t sum) const {
    const uint64_t before = totals_[slot_at(position)][sum];
    const uint64_t after = totals_[slot_at(position + kBlockTicks)][sum];
    const auto within = static_cast<int32_t>(position % kBlockTicks);
    const int64_t block_sum = fits<kBlockSumBits>(static_cast<int64_t>(after - before));
    return before + static_cast<uint64_t>((block_sum * within) >> kBlockTickBits);
  }

  Defects defects_before(Position position) const { return defects_[slot_at(position)]; }
  Defects defects_up_to(Position position) const {
    return defects_before(position + kBlockTicks - 1);
  }

 private:
  static constexpr int kBlockTickBits = 12;
  static_assert(1 << kBlockTickBits == kBlockTicks);

  static uint32_t slot_at(Position position) { return position / kBlockTicks % kBlocks; }

  uint64_t totals_[kBlocks][kSums] = {};
  Defects defects_[kBlocks] = {};
};

}  // namespace sagitta::kernels
