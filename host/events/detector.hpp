// Finds dips, swells and interruptions in the fabric's half-cycle records.
#pragma once

#include <deque>
#include <functional>

#include "host/config/setup.hpp"
#include "host/events/polyphase.hpp"

namespace sagitta {

class EventDetector {
 public:
  // Called when an event starts, once a minute while it lasts, and when it ends.
  using Output = std::function<void(const Event&)>;

  EventDetector(const Setup& setup, Output output);

  void add(const abi::HalfCycleRecord& record);

  // Judges the values that were held back, and reports the events that are still open.
  void finish();

  std::vector<Event> open_events() const;

 private:
  struct Lane {
    uint32_t lane;
    std::deque<abi::HalfCycleRecord> waiting;
  };

  bool judge_earliest(bool more_may_come);
  void judge(size_t phase, const abi::HalfCycleRecord& record);
  void report_open_events();

  Output output_;
  double percent_per_unit_;
  std::vector<Lane> lanes_;
  std::vector<PolyphaseEvent> events_;
  Utc now_;
  Utc last_report_;
};

}  // namespace sagitta
