#include "host/measure/aggregation/highest_values.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace sagitta {

bool HighestValues::add(float value) {
  if (std::isnan(value)) {
    return false;
  }
  ++count_;
  if (heap_.size() == most_kept_) {
    if (value <= heap_.front()) {
      return false;
    }
    std::ranges::pop_heap(heap_, std::greater());
    heap_.pop_back();
  }
  heap_.push_back(value);
  std::ranges::push_heap(heap_, std::greater());
  return true;
}

void HighestValues::merge(std::span<const float> highest, int64_t count) {
  const int64_t total = count_ + count;
  for (const float value : highest) {
    add(value);
  }
  count_ = total;
}

float HighestValues::below_the_highest(int64_t how_many) const {
  if (how_many >= std::ssize(heap_)) {
    return NAN;
  }
  std::vector<float> values = heap_;
  const auto place = values.begin() + static_cast<ptrdiff_t>(how_many);
  std::ranges::nth_element(values, place, std::greater());
  return *place;
}

// This counts in whole tenths of a percent, so that 95 % of 1000 is not 949.99.
int64_t count_above_percentile(double percentile, int64_t count) {
  return count * (1000 - std::llround(10 * percentile)) / 1000;
}

}  // namespace sagitta
