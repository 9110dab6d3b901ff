#include "host/events/detector.hpp"

#include <algorithm>
#include <cmath>

#include "host/fabric/stamps.hpp"

namespace sagitta {
namespace {

constexpr std::array<EventRule, 3> kRules{{
    {.type = kDip, .comparator = &abi::HalfCycleRecord::dip, .upwards = false, .needs_all = false},
    {.type = kSwell,
     .comparator = &abi::HalfCycleRecord::swell,
     .upwards = true,
     .needs_all = false},
    {.type = kInterruption,
     .comparator = &abi::HalfCycleRecord::interruption,
     .upwards = false,
     .needs_all = true},
}};

// After a crash, this much of a long event can be missing from the store.
constexpr std::chrono::minutes kReportPeriod(1);

// Longer than the time between two values of one lane can be, unless some were missing or lost.
constexpr std::chrono::milliseconds kGap(40);

}  // namespace

EventDetector::EventDetector(const Setup& setup, Output output)
    : output_(std::move(output)),
      percent_per_unit_(
          std::ldexp(100 * setup.front_end.volts_per_count / setup.grid.nominal_voltage,
                     -abi::kRmsFractionBits)),
      now_(setup.start),
      last_report_(setup.start) {
  std::vector<std::string> phases;
  for (const uint32_t lane : setup.event_lanes()) {
    lanes_.push_back({lane, {}});
    phases.emplace_back(kLaneNames.at(lane).phase);
  }
  for (const EventRule& rule : kRules) {
    events_.emplace_back(rule, phases, setup.grid.nominal_voltage);
  }
}

void EventDetector::add(const abi::HalfCycleRecord& record) {
  const auto lane = std::ranges::find(lanes_, record.lane, &Lane::lane);
  if (lane != lanes_.end()) {
    lane->waiting.push_back(record);
    while (judge_earliest(/*more_may_come=*/true)) {
    }
  }
}

void EventDetector::finish() {
  while (judge_earliest(/*more_may_come=*/false)) {
  }
  report_open_events();
}

std::vector<Event> EventDetector::open_events() const {
  std::vector<Event> open;
  for (const PolyphaseEvent& event : events_) {
    if (event.is_open()) {
      open.push_back(event.event());
    }
  }
  return open;
}

// The fabric sends a half turn's values by lane, not by time.
bool EventDetector::judge_earliest(bool more_may_come) {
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
  judge(earliest - lanes_.data(), earliest->waiting.front());
  earliest->waiting.pop_front();
  return true;
}

void EventDetector::judge(size_t phase, const abi::HalfCycleRecord& record) {
  if (!can_be_judged(record)) {
    return;
  }
  const bool after_gap = span_end(record) - now_ > kGap;
  now_ = std::max(now_, span_end(record));
  for (PolyphaseEvent& event : events_) {
    if (after_gap) {
      event.note(kInfoDataMissing);
    }
    if (event.add({phase, now_, record.voltage * percent_per_unit_, record})) {
      output_(event.event());
    }
  }
  if (now_ - last_report_ >= kReportPeriod) {
    report_open_events();
  }
}

void EventDetector::report_open_events() {
  last_report_ = now_;
  for (const Event& event : open_events()) {
    output_(event);
  }
}

}  // namespace sagitta
