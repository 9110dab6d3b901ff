#pragma once

#include "host/fabric/record_reader.hpp"
#include "host/measure/aggregation/interval.hpp"
#include "host/measure/events/event.hpp"
#include "host/measure/events/waveform.hpp"
#include "host/measure/quantities/energy.hpp"
#include "host/measure/quantities/window.hpp"

namespace sagitta {

struct Handover;

// Where the instrument's results go.
class Listener {
 public:
  virtual ~Listener() = default;
  virtual void on_start(const Setup& /*setup*/) {}
  // The debounced levels, at first and when they change. Bit 0 is input 1.
  virtual void on_inputs(Utc /*time*/, uint32_t /*levels*/) {}
  virtual void on_samples(const abi::WaveformRecord& /*record*/) {}
  virtual void on_slice(const Slice& /*slice*/) {}
  virtual void on_window(const Window& /*window*/) {}
  virtual void on_interval(const Interval& interval) = 0;
  // An event as soon as it begins or ends, without its waveform and its explanation. It may come
  // again while it is open.
  virtual void on_edge(const Event& /*event*/) {}
  virtual bool wants_edges() const { return false; }
  // Again with the same id while the event is open. `waveform` may be null.
  virtual void on_event(const Event& event, const Waveform* waveform) = 0;
  // The samples around the end of an event that has outlasted its first waveform.
  virtual void on_end_waveform(const Waveform& /*waveform*/) {}
  virtual void on_loss(const Loss& loss) = 0;
  // For a run that has a handover: what is in progress, each minute, after each 10 min interval,
  // and before the run's end.
  virtual void on_progress(const Handover& /*progress*/, bool /*is_last*/) {}
  // After the last result of a run, however it ended.
  virtual void on_end() {}
};

}  // namespace sagitta
