// Feeds all the event detectors, and marks the times of dips, swells and interruptions.
#pragma once

#include "host/measure/aggregation/flags.hpp"
#include "host/measure/events/detectors/dips.hpp"
#include "host/measure/events/half_cycle_feed.hpp"

namespace sagitta {

class EventMonitor {
 public:
  // `events` is also called once a minute while an event lasts. `edges` may be empty; it gets the
  // same events as early as they can be known. `setup` and `flags` must outlive the monitor.
  EventMonitor(const Setup& setup, const Conditions& conditions, Flags& flags,
               const EventOutput& events, const EventOutput& edges);

  void preview(const abi::HalfCycleRecord& record);
  void add(const abi::WaveformRecord& record);
  void add(const abi::HalfCycleRecord& record) { feed_.add(record); }
  void add(const Window& window);
  void add(const Interval& interval);

  // Judges the values that were held back.
  void flush();

  void report_open(bool signal_has_ended);

  Duration cycle() const { return feed_.cycle(); }

 private:
  // Dips, swells and interruptions depend on the half-cycle records alone, unless the reference
  // slides. So a second detector finds the same edges before the windows' records have come.
  struct Early {
    Early(const Setup& setup, const std::vector<uint32_t>& lanes, const EventOutput& edges);

    DipDetector dips;
    HalfCycleFeed feed;
  };

  void judge(HalfCycle value, Utc before);

  Flags& flags_;
  EventOutput output_;  // To both `events` and `edges`
  DipDetector dips_;
  Detectors others_;
  std::vector<uint32_t> lanes_;
  HalfCycleFeed feed_;
  std::optional<Early> early_;
  Utc now_;
  Utc next_report_;
};

}  // namespace sagitta
