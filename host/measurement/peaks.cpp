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
  // The channels are innermost, where they make one vector.
  for (const auto& frame : block.samples) {
    for (uint32_t channel = 0; channel < abi::kChannels; ++channel) {
      range.lowest[channel] = std::min(range.lowest[channel], frame[channel]);
      range.highest[channel] = std::max(range.highest[channel], frame[channel]);
    }
#pragma GCC unroll 3
    for (uint32_t line = abi::kLaneU12; line <= abi::kLaneU31; ++line) {
      range.lowest[line] = std::min(range.lowest[line], lane_value(frame, line));
      range.highest[line] = std::max(range.highest[line], lane_value(frame, line));
    }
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
