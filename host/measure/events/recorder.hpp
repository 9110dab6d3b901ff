// Gives fast events their waveform, and dips and transients their explanation. Such an event is
// held back until the samples after its start have come, so that whoever sees a waveform id can
// fetch the waveform.
#pragma once

#include <deque>
#include <functional>
#include <map>

#include "host/measure/events/conditions.hpp"
#include "host/measure/events/event.hpp"
#include "host/measure/events/explain/oscillogram.hpp"
#include "host/measure/events/explain/transient.hpp"

namespace sagitta {

class EventRecorder {
 public:
  // The waveform comes with an event's first report only, and is null otherwise.
  using Output = std::function<void(const Event&, const Waveform*)>;

  EventRecorder(const Setup& setup, const Conditions& conditions, Output output)
      : setup_(setup), conditions_(conditions), samples_(setup), output_(std::move(output)) {}

  void add(const abi::WaveformRecord& record);

  // `cycle` is the length of a cycle of the mains.
  void add(const Event& event, Duration cycle);

  void finish();

 private:
  struct Held {
    Event event;
    Duration cycle;
  };

  struct Additions {
    std::string waveform_id;
    std::vector<std::string> labels{};
    std::optional<explain::Oscillogram> record{};  // Of a dip; it grows while that is open
    std::optional<explain::Oscillation> oscillation{};
  };

  struct LastWaveform {
    std::string id;
    Utc start;
    Utc end;
  };

  void release_oldest();
  void report(Event event, const Additions& additions, const Waveform* waveform) const;

  const Setup& setup_;
  const Conditions& conditions_;
  SampleBuffer samples_;
  Output output_;
  LastWaveform last_;
  std::deque<Held> waiting_;
  std::map<std::string, Additions> released_;  // By the ids of open events
};

}  // namespace sagitta
