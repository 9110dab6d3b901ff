#include "host/measurement/aggregator.hpp"

#include <algorithm>

#include "host/fabric/stamps.hpp"

namespace sagitta {
namespace {

// The clock uncertainty of class A. A recording of exactly ten minutes ends a sample short.
constexpr std::chrono::milliseconds kTickTolerance(20);

// Later than an interval's first window starts, and earlier than its second.
constexpr std::chrono::milliseconds kClosingDelay(100);

}  // namespace

void Aggregator::add(uint32_t interval, Utc start, Utc end, const Window* window) {
  Open& open = open_[Utc(kIntervalPeriod * interval)];
  if (window != nullptr) {
    open.statistics.add(*window);
    open.last_window_end = end;
  }
  while (open_.size() > 1 && start >= open_.begin()->first + kIntervalPeriod + kClosingDelay) {
    close_oldest();
  }
}

void Aggregator::flag(Utc from, Utc to) {
  Utc& until = flagged_[from];
  until = std::max(until, to);
}

void Aggregator::finish(Utc end) {
  while (!open_.empty() && end + kTickTolerance >= open_.begin()->first + kIntervalPeriod) {
    close_oldest();
  }
}

void Aggregator::close_oldest() {
  const auto oldest = open_.extract(open_.begin());
  const Utc start = oldest.key();
  const Utc end = start + kIntervalPeriod;
  const Utc measured_until = std::max(end, oldest.mapped().last_window_end);
  const bool flagged = std::ranges::any_of(flagged_, [&](const auto& span) {
    return span.first < measured_until && span.second > start;
  });
  std::erase_if(flagged_, [&](const auto& span) { return span.second <= end; });
  if (start_ <= start + kTickTolerance) {
    output_({start, end, oldest.mapped().statistics.variables(flagged)});
  }
}

}  // namespace sagitta
