// Gives each event its waveform. An event is held back until the samples after its start have come,
// so that whoever sees a waveform id can fetch the waveform.
#pragma once

#include <deque>
#include <functional>
#include <map>

#include "host/events/event.hpp"
#include "host/events/sample_buffer.hpp"

namespace sagitta {

class EventRecorder {
 public:
  // The waveform comes with an event's first report only, and is null otherwise.
  using Output = std::function<void(const Event&, const Waveform*)>;

  EventRecorder(const Setup& setup, Output output) : samples_(setup), output_(std::move(output)) {}

  void add(const abi::WaveformRecord& record);
  void add(const Event& event);
  void finish();

 private:
  void release_oldest();

  SampleBuffer samples_;
  Output output_;
  std::deque<Event> waiting_;
  std::map<std::string, std::string> waveform_ids_;  // Of open events that have been released
};

}  // namespace sagitta
