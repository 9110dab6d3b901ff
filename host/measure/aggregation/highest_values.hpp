// Exact high percentiles in bounded memory: they depend only on the highest few values.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace sagitta {

class HighestValues {
 public:
  HighestValues() = default;
  explicit HighestValues(size_t most_kept) : most_kept_(most_kept) {}

  // Returns whether the value is among the highest so far. NaN is not counted.
  bool add(float value);

  // Takes in `count` further values, of which only the highest are given.
  void merge(std::span<const float> highest, int64_t count);

  int64_t count() const { return count_; }
  std::span<const float> kept() const { return heap_; }

  // The value that has this many above it; NaN if it is not among those kept.
  float below_the_highest(int64_t how_many) const;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(most_kept_, heap_, count_);
  }

 private:
  uint64_t most_kept_ = 0;
  std::vector<float> heap_;  // The lowest on top
  int64_t count_ = 0;
};

// By the nearest rank: the percentile is the lowest value that so many percent do not exceed.
int64_t count_above_percentile(double percentile, int64_t count);

}  // namespace sagitta
