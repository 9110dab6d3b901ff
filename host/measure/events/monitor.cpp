#include "host/measure/events/monitor.hpp"

#include <algorithm>

#include "host/fabric/stamps.hpp"

namespace sagitta {
namespace {

// After a crash, this much of a long event can be missing from the store.
constexpr std::chrono::minutes kReportPeriod(1);

// While the recorder still holds a dip back, so that it is first stored with its depth.
constexpr std::chrono::milliseconds kFirstReport(250);

Detectors detectors_of_v4(const Setup& setup, const EventOutput& output) {
  Detectors detectors;
  add_v4_detectors(setup, output, detectors);
  return detectors;
}

std::vector<uint32_t> watched_lanes(const Setup& setup, bool watches_v4) {
  std::vector<uint32_t> lanes = setup.event_lanes();
  if (watches_v4) {
    lanes.push_back(abi::kLaneV4);
  }
  return lanes;
}

}  // namespace

EventMonitor::Early::Early(const Setup& setup, const std::vector<uint32_t>& lanes,
                           const EventOutput& edges)
    : dips(setup, edges), feed(setup, lanes, [this](const HalfCycle& value, Utc /*before*/) {
        dips.on_half_cycle(value);
      }) {}

EventMonitor::EventMonitor(const Setup& setup, const Conditions& conditions, Flags& flags,
                           const EventOutput& events, const EventOutput& edges)
    : flags_(flags),
      output_([events, edges](const Event& event) {
        if (edges) {
          edges(event);
        }
        events(event);
      }),
      dips_(setup, setup.config.sliding_reference ? output_ : events),
      others_(detectors_of_v4(setup, output_)),
      lanes_(watched_lanes(setup, !others_.empty())),
      feed_(setup, lanes_, std::bind_front(&EventMonitor::judge, this)),
      now_(setup.start),
      next_report_(setup.start + kReportPeriod) {
  if (edges && !setup.config.sliding_reference) {
    early_.emplace(setup, lanes_, edges);
  }
  for (const auto add_more : {add_rvc_detector, add_transient_detector, add_inrush_detector,
                              add_limit_detectors, add_input_detector}) {
    add_more(setup, output_, others_);
  }
  add_system_detectors(setup, conditions, output_, others_);
}

void EventMonitor::preview(const abi::HalfCycleRecord& record) {
  if (early_) {
    early_->feed.add(record);
  }
}

void EventMonitor::add(const abi::WaveformRecord& record) {
  for (const auto& detector : others_) {
    detector->on_samples(record);
  }
}

void EventMonitor::add(const Window& window) {
  dips_.on_window(window);
  for (const auto& detector : others_) {
    detector->on_window(window);
  }
}

void EventMonitor::add(const Interval& interval) {
  for (const auto& detector : others_) {
    detector->on_interval(interval);
  }
}

void EventMonitor::flush() {
  if (early_) {
    early_->feed.flush();
  }
  feed_.flush();
}

void EventMonitor::report_open(bool signal_has_ended) {
  next_report_ = now_ + kReportPeriod;
  dips_.report_open(signal_has_ended);
  for (const auto& detector : others_) {
    detector->report_open(signal_has_ended);
  }
}

void EventMonitor::judge(HalfCycle value, Utc before) {
  now_ = value.time;
  const bool was_disturbed = dips_.is_open();
  dips_.on_half_cycle(value);
  value.disturbed = was_disturbed || dips_.is_open();
  if (value.disturbed) {
    // The disturbance began in the window that decided it.
    flags_.mark(was_disturbed ? before : span_start(value.record), now_);
    next_report_ = was_disturbed ? next_report_ : std::min(next_report_, now_ + kFirstReport);
  }
  for (const auto& detector : others_) {
    detector->on_half_cycle(value);
  }
  if (now_ >= next_report_) {
    report_open(/*signal_has_ended=*/false);
  }
}

}  // namespace sagitta
