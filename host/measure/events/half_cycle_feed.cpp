#include "host/measure/events/half_cycle_feed.hpp"

#include <algorithm>
#include <utility>

#include "host/fabric/stamps.hpp"

namespace sagitta {
namespace {

// Longer than the time between two values of one lane can be, unless some were missing or lost.
constexpr std::chrono::milliseconds kGap(40);

constexpr size_t kLengthsInMedian = 15;

}  // namespace

HalfCycleFeed::HalfCycleFeed(const Setup& setup, const std::vector<uint32_t>& lanes, Output output)
    : setup_(setup),
      output_(std::move(output)),
      cycle_(from_seconds(1.0 / setup.grid.nominal_frequency)),
      now_(setup.start) {
  for (const uint32_t lane : lanes) {
    lanes_.push_back({lane, {}});
  }
}

void HalfCycleFeed::add(const abi::HalfCycleRecord& record) {
  const auto lane = std::ranges::find(lanes_, record.lane, &Lane::lane);
  if (lane != lanes_.end()) {
    lane->waiting.push_back(record);
    while (pass_on_earliest(/*more_may_come=*/true)) {
    }
  }
}

void HalfCycleFeed::flush() {
  while (pass_on_earliest(/*more_may_come=*/false)) {
  }
}

// The fabric sends a half turn's values by lane, not by time.
bool HalfCycleFeed::pass_on_earliest(bool more_may_come) {
  Lane* earliest = nullptr;
  for (Lane& lane : lanes_) {
    if (lane.waiting.empty()) {
      if (more_may_come) {
        return false;
      }
    } else if (earliest == nullptr ||
               span_end(lane.waiting.front()) < span_end(earliest->waiting.front())) {
      earliest = &lane;
    }
  }
  if (earliest == nullptr) {
    return false;
  }
  pass_on(earliest - lanes_.data(), earliest->waiting.front());
  earliest->waiting.pop_front();
  return true;
}

void HalfCycleFeed::pass_on(size_t phase, const abi::HalfCycleRecord& record) {
  if (!is_trusted(record.span.quality)) {
    return;
  }
  const auto percent = [this](uint32_t lane, uint32_t rms) {
    return 100.0 * rms / (1 << abi::kRmsFractionBits) * setup_.scale(lane) / setup_.nominal(lane);
  };
  const bool after_gap = span_end(record) - now_ > kGap;
  const Utc before = std::exchange(now_, std::max(now_, span_end(record)));
  follow_cycle(record);
  const HalfCycle value{record,
                        phase,
                        now_,
                        percent(record.lane, record.voltage_rms),
                        percent(current_of(record.lane), record.current_rms),
                        cycle_,
                        after_gap};
  output_(value, before);
}

void HalfCycleFeed::follow_cycle(const abi::HalfCycleRecord& record) {
  if (!std::exchange(has_cycle_, true)) {
    cycle_ = ticks_to_duration(record.span.length);
  }
  lengths_.push_back(record.span.length);
  if (lengths_.size() == kLengthsInMedian) {
    std::ranges::nth_element(lengths_, lengths_.begin() + kLengthsInMedian / 2);
    cycle_ = ticks_to_duration(lengths_[kLengthsInMedian / 2]);
    lengths_.clear();
  }
}

}  // namespace sagitta
