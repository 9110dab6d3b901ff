#include "host/measurement/peaks.hpp"

#include <algorithm>
#include <cstring>

#include "host/base/vectorised.hpp"
#include "host/fabric/stamps.hpp"
#include "host/measurement/spectrum.hpp"

namespace sagitta {
namespace {

constexpr size_t kKeptBlocks = kLongestWindowWait / kBlockPeriod;

static_assert(abi::kLaneV1 == 0 && abi::kLaneI1 == 4 && abi::kLaneU12 == 8);

constexpr uint32_t subtrahend_of(uint32_t line) {
  return channels_of_line(abi::kLaneU12 + line).second;
}

}  // namespace

PeakFinder::PeakFinder(const Setup& setup) : setup_(setup), blocks_(kKeptBlocks) {}

PeakFinder::Range PeakFinder::Range::empty(Utc middle) {
  Range range{middle, {}, {}};
  range.lowest.fill(Four{} + INT32_MAX);
  range.highest.fill(Four{} + INT32_MIN);
  return range;
}

void PeakFinder::Range::take_in(const Counts& low, const Counts& high) {
#pragma GCC unroll 3
  for (size_t group = 0; group < lowest.size(); ++group) {
    lowest[group] = low[group] < lowest[group] ? low[group] : lowest[group];
    highest[group] = high[group] > highest[group] ? high[group] : highest[group];
  }
}

SAGITTA_VECTORISED PeakFinder::Range PeakFinder::range_of(const abi::SampleBlock& block) {
  Range range = Range::empty(time_of(block) + kBlockPeriod / 2);
  for (const auto& frame : block.samples) {
    Four voltages;
    Four currents;
    std::memcpy(&voltages, &frame[abi::kLaneV1], sizeof voltages);
    std::memcpy(&currents, &frame[abi::kLaneI1], sizeof currents);
    const Four subtrahends = __builtin_shufflevector(voltages, voltages, subtrahend_of(0),
                                                     subtrahend_of(1), subtrahend_of(2), 3);
    const Range::Counts counts{voltages, currents, voltages - subtrahends};
    range.take_in(counts, counts);
  }
  return range;
}

SAGITTA_VECTORISED PeakFinder::Range PeakFinder::range_between(Utc start, Utc end) const {
  Range whole = Range::empty({});
  const auto is_before = [start](const Range& block) {
    return block.middle < start;
  };
  for (auto block = std::ranges::partition_point(blocks_, is_before);
       block != blocks_.end() && block->middle < end; ++block) {
    whole.take_in(block->lowest, block->highest);
  }
  return whole;
}

void PeakFinder::add(const abi::SampleBlock& block) {
  blocks_.push_back(range_of(block));
}

void PeakFinder::describe(Window& window) const {
  if (!window.complete || blocks_.empty() || blocks_.front().middle > window.start + kBlockPeriod) {
    return;
  }
  const Range whole = range_between(window.start, window.end);
  for (uint32_t lane = 0; lane < kLaneNames.size(); ++lane) {
    const int32_t lowest = whole.lowest.at(lane / 4)[lane % 4];
    const int32_t highest = whole.highest.at(lane / 4)[lane % 4];
    if (!setup_.measures(lane) || lowest > highest) {
      continue;
    }
    Readings::Lane& readings = window.readings.lanes.at(lane);
    readings.positive_peak = highest * setup_.scale(lane);
    readings.negative_peak = lowest * setup_.scale(lane);
    const double crest = std::max(readings.positive_peak, -readings.negative_peak);
    readings.crest_factor = percent_of_fundamental(crest, readings.rms, setup_.nominal(lane)) / 100;
  }
}

}  // namespace sagitta
