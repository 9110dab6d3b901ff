#include "host/measure/events/recorder.hpp"

#include <algorithm>

#include "host/fabric/stamps.hpp"
#include "host/measure/events/explain/dip.hpp"
#include "host/measure/events/explain/labels.hpp"

namespace sagitta {
namespace {

// These events get a waveform. The others are known too late, or change too slowly, for one.
constexpr std::array kFastTypes{kDip, kSwell, kInterruption, kTransient, kInrush, kInput, kManual};

Event manual_event(Utc time, const Setup& setup) {
  Event event;
  event.id = make_id(kManual, time);
  event.type = kManual;
  event.start = event.end = time;
  event.nominal_voltage = setup.grid.nominal_voltage;
  event.phases = {{"", time, time}};
  return event;
}

}  // namespace

void EventRecorder::add(const abi::WaveformRecord& record) {
  samples_.add(record);
  for (auto& [id, additions] : released_) {
    if (additions.record) {
      additions.record->extend(samples_);
    }
  }
  const Utc now = time_of(record.header);
  const bool has_samples = now > setup_.start && samples_.frame_at(now - kFramePeriod) != nullptr;
  if (has_samples && conditions_.is_triggered_at && conditions_.is_triggered_at(now)) {
    add(manual_event(now, setup_), {});
  }
  while (!waiting_.empty() && samples_.reaches_past(waiting_.front().event.start)) {
    release_oldest();
  }
  while (!waiting_ends_.empty() && samples_.reaches_past(*waiting_ends_.begin())) {
    release_oldest_end();
  }
}

void EventRecorder::add(const Event& event, Duration cycle) {
  await_end_of(event);
  const auto is_same = [&](const Held& held) {
    return held.event.id == event.id;
  };
  if (std::ranges::find(kFastTypes, event.type) == kFastTypes.end()) {
    output_(event, nullptr);
  } else if (const auto released = released_.find(event.id); released != released_.end()) {
    report(event, released->second, nullptr);
    if (!event.open) {
      released_.erase(released);
    }
  } else if (const auto held = std::ranges::find_if(waiting_, is_same); held != waiting_.end()) {
    held->event = event;
  } else {
    const auto start_of = [](const Held& other) {
      return other.event.start;
    };
    waiting_.insert(std::ranges::upper_bound(waiting_, event.start, {}, start_of), {event, cycle});
  }
}

void EventRecorder::finish() {
  while (!waiting_.empty()) {
    release_oldest();
  }
  while (!waiting_ends_.empty()) {
    release_oldest_end();
  }
}

void EventRecorder::await_end_of(const Event& event) {
  const std::chrono::milliseconds covered(setup_.config.waveform_ms - setup_.config.pre_trigger_ms);
  if (!event.open && may_have_end_waveform(event) && event.end - event.start > covered) {
    waiting_ends_.insert(event.end);
  }
}

void EventRecorder::release_oldest_end() {
  if (const auto waveform = cut(waiting_ends_.extract(waiting_ends_.begin()).value())) {
    end_output_(*waveform);
  }
}

std::optional<Waveform> EventRecorder::cut(Utc trigger) const {
  std::optional<Waveform> waveform = samples_.cut(trigger);
  if (waveform) {
    waveform->synchronised = conditions_.is_synchronised && conditions_.is_synchronised(trigger);
  }
  return waveform;
}

void EventRecorder::release_oldest() {
  const auto [event, cycle] = std::move(waiting_.front());
  waiting_.pop_front();
  // A chattering contact would otherwise store the same samples a hundred times a second.
  if (event.type == kInput && event.start >= last_.start && event.start < last_.end) {
    report(event, {last_.id, {}}, nullptr);
    return;
  }
  const std::optional<Waveform> waveform = cut(event.start);
  if (waveform) {
    last_ = {waveform->id, waveform->start, waveform->start + waveform->period * waveform->size()};
  }
  Additions additions{waveform ? waveform->id : "", {}};
  if (event.type == kDip && !event.is_on_fourth_input()) {
    explain::Oscillogram& record = additions.record.emplace(event.start, cycle, setup_);
    record.extend(samples_);
    additions.labels = explain::label_dip(event, record, setup_);
  } else if (event.type == kTransient) {
    additions.oscillation = explain::find_oscillation(event, cycle, samples_, setup_);
  }
  if (event.open) {
    released_[event.id] = additions;
  }
  report(event, additions, waveform ? &*waveform : nullptr);
}

void EventRecorder::report(Event event, const Additions& additions,
                           const Waveform* waveform) const {
  event.waveform_id = additions.waveform_id;
  event.info.insert(event.info.begin(), additions.labels.begin(), additions.labels.end());
  if (additions.record) {
    event.explanation = explain::explain_dip(event, *additions.record, setup_);
  } else if (const std::optional<explain::Oscillation>& oscillation = additions.oscillation) {
    event.details[std::string(kDetailFrequency)] = oscillation->hertz;
    event.explanation = {
        std::string(oscillation->is_like_a_capacitor ? kCauseCapacitor : kCauseUnknown)};
  }
  output_(event, waveform);
}

}  // namespace sagitta
