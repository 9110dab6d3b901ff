// How a running instrument is at one moment.
#pragma once

#include <map>

#include "host/fabric/clock/discipline.hpp"
#include "host/live/source_state.hpp"
#include "host/measure/quantities/window.hpp"
#include "host/settings/setup.hpp"
#include "host/storage/store/data_folder.hpp"

namespace sagitta {

// Each fault is grave: it raises the alarm output while it lasts. An update's record holds
// the numbers, so a new fault goes at the end.
enum class Fault : uint8_t {
  kStoreFails,
  kStoreWasDamaged,
  kStorageFull,
  kSettings,
  kCounters,
  kAccounts
};

// The judged voltage that is furthest from nominal, if that is by more than a fifth.
std::optional<uint32_t> lane_far_from_nominal(const Window& window, const Setup& setup);

struct InstrumentState {
  live::SourceState source;
  std::shared_ptr<const Setup> setup;
  std::shared_ptr<const Window> window;  // The last complete window; null before the first
  std::optional<ClockState> clock;       // Empty unless the source is live
  bool is_synchronised = false;
  std::optional<Utc> signal_end;  // Once a file or a scenario has ended
  DataFolder::Usage storage;
  std::map<Fault, std::string> faults;               // With their causes
  std::map<std::string, std::string> output_faults;  // Grave too; by the key of what has failed
  std::optional<Utc> far_from_nominal_since;         // While a judged voltage is
  Utc now;  // By the records; while there are none, it runs on from the last
  bool is_measuring = false;
  Duration uptime{};
  std::map<std::string, int64_t> ended_events;  // By type

  bool has_fault() const { return !faults.empty() || !output_faults.empty(); }

  // Measurements should be coming, and are not.
  bool is_stale() const { return !is_measuring && !signal_end; }

  std::vector<std::string> causes_of_alarm() const;

  // What may be a wrong setting, but may also be the grid, and so raises no alarm.
  std::vector<std::string> warnings() const;
};

}  // namespace sagitta
