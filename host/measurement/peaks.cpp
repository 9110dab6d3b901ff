#include "host/measurement/peaks.hpp"

#include <algorithm>

#include "host/config/lane_value.hpp"
#include "host/fabric/stamps.hpp"
#include "host/measurement/spectrum.hpp"

namespace sagitta {
namespace {

// A window is described once its spectrum and its flags are known, a few tenths after its end.
constexpr size_t kKeptBlocks = std::chrono::seconds(1) / kBlockPeriod;

}  // namespace

PeakFinder::Range PeakFinder::Range::empty(Utc middle) {
  Range range{middle, {}, {}};
  range.lowest.fill(INT32_MAX);
  range.highest.fill(INT32_MIN);
  return range;
}

void PeakFinder::Range::take_in(const Counts& low, const Counts& high) {
  for (size_t lane = 0; lane < lowest.size(); ++lane) {
    lowest[lane] = std::min(lowest[lane], low[lane]);
    highest[lane] = std::max(highest[lane], high[lane]);
  }
}

void PeakFinder::add(const abi::SampleBlock& block) {
  Range range = Range::empty(time_of(block) + kBlockPeriod / 2);
  for (uint32_t lane = 0; lane < kLaneNames.size(); ++lane) {
    int32_t lowest = INT32_MAX;
    int32_t highest = INT32_MIN;
    for (const auto& frame : block.samples) {
      const int32_t sample = lane_value(frame, lane);
      lowest = std::min(lowest, sample);
      highest = std::max(highest, sample);
    }
    range.lowest[lane] = lowest;
    range.highest[lane] = highest;
  }
  if (blocks_.size() == kKeptBlocks) {
    blocks_.pop_front();
  }
  blocks_.push_back(range);
}

void PeakFinder::describe(Window& window) const {
  if (!window.complete || blocks_.empty() || blocks_.front().middle > window.start + kBlockPeriod) {
    return;
  }
  Range whole = Range::empty({});
  for (auto block = std::ranges::lower_bound(blocks_, window.start, {}, &Range::middle);
       block != blocks_.end() && block->middle < window.end; ++block) {
    whole.take_in(block->lowest, block->highest);
  }
  for (uint32_t lane = 0; lane < kLaneNames.size(); ++lane) {
    if (!setup_.measures(lane) || whole.lowest[lane] > whole.highest[lane]) {
      continue;
    }
    Readings::Lane& readings = window.readings.lanes.at(lane);
    readings.positive_peak = whole.highest[lane] * setup_.scale(lane);
    readings.negative_peak = whole.lowest[lane] * setup_.scale(lane);
    const double crest = std::max(readings.positive_peak, -readings.negative_peak);
    readings.crest_factor = percent_of_fundamental(crest, readings.rms, setup_.nominal(lane)) / 100;
  }
}

}  // namespace sagitta
