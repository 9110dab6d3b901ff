// The highest and lowest sample of each lane in a window, and its crest factor.
#pragma once

#include <deque>

#include "host/measurement/window.hpp"

namespace sagitta {

class PeakFinder {
 public:
  // `setup` must outlive it.
  explicit PeakFinder(const Setup& setup) : setup_(setup) {}

  void add(const abi::SampleBlock& block);

  // A block counts in the window that holds its middle.
  void describe(Window& window) const;

 private:
  struct Range {
    using Counts = std::array<int32_t, kLaneNames.size()>;

    Utc middle;
    Counts lowest;
    Counts highest;

    static Range empty(Utc middle);
    void take_in(const Counts& low, const Counts& high);
  };

  const Setup& setup_;
  std::deque<Range> blocks_;
};

}  // namespace sagitta
