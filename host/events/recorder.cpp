#include "host/events/recorder.hpp"

#include <algorithm>

namespace sagitta {

void EventRecorder::add(const abi::WaveformRecord& record) {
  samples_.add(record);
  while (!waiting_.empty() && samples_.reaches_past(waiting_.front().start)) {
    release_oldest();
  }
}

void EventRecorder::add(const Event& event) {
  if (const auto released = waveform_ids_.find(event.id); released != waveform_ids_.end()) {
    Event update = event;
    update.waveform_id = released->second;
    if (!event.open) {
      waveform_ids_.erase(released);
    }
    output_(update, nullptr);
  } else if (const auto held = std::ranges::find(waiting_, event.id, &Event::id);
             held != waiting_.end()) {
    *held = event;
  } else {
    waiting_.push_back(event);
  }
}

void EventRecorder::finish() {
  while (!waiting_.empty()) {
    release_oldest();
  }
}

void EventRecorder::release_oldest() {
  Event event = std::move(waiting_.front());
  waiting_.pop_front();
  const std::optional<Waveform> waveform = samples_.cut(event.start);
  event.waveform_id = waveform ? waveform->id : "";
  if (event.open) {
    waveform_ids_[event.id] = event.waveform_id;
  }
  output_(event, waveform ? &*waveform : nullptr);
}

}  // namespace sagitta
