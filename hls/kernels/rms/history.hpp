// The last 94 ms: every sample, and running totals of the block sums. The sum between any two
// instants is a difference of totals less the samples at its edges, so a window can be placed after
// its zero crossings are known, and costs little whatever its length.
#pragma once

#include "hls/kernels/messages.hpp"

namespace sagitta::kernels {

// Totals wrap at this width. The longest window (0.5 s at full scale) adds less than 2^53.
constexpr int kTotalBits = 54;

constexpr int64_t sum_between(int64_t total_before, int64_t total_after) {
  return wrap<kTotalBits>(total_after - total_before);
}

// How many blocks so far had each defect, modulo 2^15: MISSING in the low half, CLIPPED in the
// high.
using Defects = uint32_t;
constexpr Defects kOneClipped = 1 << 16;

inline uint32_t quality_between(Defects before, Defects after) {
  const Defects changed = before ^ after;
  return (changed % kOneClipped != 0 ? abi::kQualityMissing : 0) |
         (changed >= kOneClipped ? abi::kQualityClipped : 0);
}

class History {
 public:
  // A half-cycle value starts at most ten half turns of 40 Hz ago: 489 blocks.
  static constexpr uint32_t kBlocks = 512;

  // Takes the next block and its sums.
  BlockStamp append(Stream& samples, Stream& sums) {
    const BlockStamp stamp = receive_frames(samples, samples_, next_slot_);
    next_slot_ = next_slot_ == kFrames - abi::kBlockFrames ? 0 : next_slot_ + abi::kBlockFrames;

    const uint32_t group = blocks_ / kGroupBlocks % kGroups;
    const uint32_t so_far = (blocks_ - 1) / kGroupBlocks % kGroups;
    int64_t block_sums[kSums];
    receive<kBlockSumBits>(sums, block_sums);
    SAGITTA_LANE_LOOP
    for (int sum = 0; sum < kSums; ++sum) {
      totals_[group][sum] = wrap<kTotalBits>(totals_[so_far][sum] + block_sums[sum]);
    }

    const Defects found = ((stamp.quality & abi::kQualityMissing) != 0 ? 1 : 0) +
                          ((stamp.quality & abi::kQualityClipped) != 0 ? kOneClipped : 0);
    const Defects after = (defects_[blocks_ % kBlocks] + found) & kDefectCounts;
    defects_[++blocks_ % kBlocks] = after;
    return stamp;
  }

  uint32_t newest_block() const { return blocks_ - 1; }

  bool holds(Position position) const { return frames_after(position) < kFrames; }

  // The frame that holds `position` counts by the part of it that has passed. The samples are taken
  // from the nearer end of its group, unless the start is no longer held.
  int64_t total_at(Position position, uint32_t sum) const {
    const uint32_t frame = position / abi::kFrameTicks;
    const uint32_t later = frames_after(position);
    const uint32_t earlier = frame % kGroupFrames;
    const bool from_start = earlier < kGroupFrames / 2 && later + earlier < kFrames;
    const uint32_t slot = next_slot_ - 1 - later + (later >= next_slot_ ? kFrames : 0);
    const int32_t stride = from_start ? 1 : -1;

    uint32_t row = from_start ? slot - earlier : slot + smaller(later, kGroupFrames - 1 - earlier);
    int64_t edge = 0;
    int64_t value = 0;
    for (;; row += stride) {
      value = term(samples_[row], sum);
      if (row == slot) {
        break;
      }
      edge += value;
    }
    const int64_t total = totals_[(frame / kGroupFrames - (from_start ? 1 : 0)) % kGroups][sum];
    const int64_t before = from_start ? total + edge : total - edge - value;
    const auto passed = static_cast<int32_t>(position % abi::kFrameTicks);
    return wrap<kTotalBits>(before + ((value * passed) >> kFrameTickBits));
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

  // A half-cycle value ends at most 7.5 half turns of 40 Hz ago. These 23 block RAMs hold 7.54.
  static constexpr uint32_t kFrames = 23 * 256;
  static constexpr Defects kDefectCounts = 0x7fff7fff;

  // Totals are kept for each group of blocks. Long groups save RAM, and short ones time.
  static constexpr uint32_t kGroupBlocks = kIsFabric ? 8 : 1;
  static constexpr uint32_t kGroupFrames = kGroupBlocks * abi::kBlockFrames;
  static constexpr uint32_t kGroups = kBlocks / kGroupBlocks;
  static_assert(kFrames % kGroupFrames == 0, "no group may straddle the end of the ring");

  // One frame's part in a sum.
  static int64_t term(const int32_t (&x)[abi::kChannels], uint32_t sum) {
    int32_t value = x[sum < abi::kChannels ? sum : sum % abi::kPairs];
    int32_t factor = value;
    if (sum >= abi::kLanes) {
      factor = x[sum - abi::kLanes + abi::kLaneI1];
    } else if (sum == abi::kLaneCurrentSum) {
      factor = value = x[abi::kLaneI1] + x[abi::kLaneI2] + x[abi::kLaneI3];
    } else if (sum >= abi::kLaneU12) {
      factor = value -= x[sum == abi::kLaneU31 ? abi::kLaneV1 : sum - abi::kLaneU12 + 1];
    }
    return multiply(value, factor);
  }

  // Far more than the history holds, if the position is still to come.
  uint32_t frames_after(Position position) const {
    return (blocks_ * kBlockTicks - 1 - position) / abi::kFrameTicks;
  }

  int32_t samples_[kFrames][abi::kChannels] = {};
  int64_t totals_[kGroups][kSums] = {};  // Up to the end of each group, or of the newest block
  Defects defects_[kBlocks] = {};        // Up to the start of each block
  uint32_t next_slot_ = 0;
  uint32_t blocks_ = 0;
};

}  // namespace sagitta::kernels
