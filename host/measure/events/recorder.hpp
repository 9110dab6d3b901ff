// Gives fast events their waveform, and dips and transients their explanation. Such an event is
// held back until the samples after its start have come, so that whoever sees a waveform id can
// fetch the waveform. An event that outlasts its waveform gets a second one around its end.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <set>

#include "host/measure/events/conditions.hpp"
#include "host/measure/events/event.hpp"
#include "host/measure/events/explain/oscillogram.hpp"
#include "host/measure/events/explain/transient.hpp"

namespace sagitta {

class EventRecorder {
 public:
  // The waveform comes with an event's first report only, and is null otherwise.
  using Output = std::function<void(const Event&, const Waveform*)>;
  using EndOutput = std::function<void(const Waveform&)>;

  EventRecorder(const Setup& setup, const Conditions& conditions, Output output,
                EndOutput end_output)
      : setup_(setup),
        conditions_(conditions),
        samples_(setup),
        output_(std::move(output)),
        end_output_(std::move(end_output)) {}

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
  void await_end_of(const Event& event);
  void release_oldest_end();
  std::optional<Waveform> cut(Utc trigger) const;
  void report(Event event, const Additions& additions, const Waveform* waveform) const;

  const Setup& setup_;
  const Conditions& conditions_;
  SampleBuffer samples_;
  Output output_;
  EndOutput end_output_;
  LastWaveform last_;
  std::deque<Held> waiting_;
  std::set<Utc> waiting_ends_;
  std::map<std::string, Additions> released_;  // By the ids of open events
};

}  // namespace sagitta
