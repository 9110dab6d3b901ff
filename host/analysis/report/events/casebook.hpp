// The events of any number of recordings, in the order of time. They lie in a temporary database,
// so memory does not grow with their number.
#pragma once

#include <functional>
#include <mutex>

#include "host/measure/events/event.hpp"
#include "host/storage/store/database.hpp"

namespace sagitta::report {

struct CaseRecord {
  std::string name;
  std::string station{};
  Utc start{};
  Utc end{};
  std::string error{};  // If set, the recording could not be measured
  std::string notes{};  // Its guesses and warnings, a line each

  // A recording without a date begins at the epoch, and has nothing to do with others that do.
  bool is_dated() const { return start >= Utc(std::chrono::days(365)); }
};

struct CaseEvent {
  Event event;  // Without its traces and details
  std::string sentence;
  std::string record{};
  std::string station{};
  std::string figures{};  // HTML; given only where it is asked for
};

// Recordings that overlap in time, of which at least one has an event.
struct Incident {
  int64_t number = 0;  // From 1
  Utc start;
  Utc end;
  std::vector<std::string> records;
  CaseEvent
      chief;  // The event that tells most: a fault seen from upstream of it, or the deepest dip
};

class Casebook {
 public:
  Casebook();

  // Any thread may add. `number` tells the recordings apart, and orders those that begin together.
  void add(int64_t number, const CaseRecord& record);
  void add(int64_t number, const Event& event, const std::string& figures);

  // Call this once all is added, and before the rest.
  void find_incidents();

  void each_record(const std::function<void(const CaseRecord&)>& visit);
  void each_incident(const std::function<void(const Incident&)>& visit);
  void each_event(const Incident& incident, bool with_figures,
                  const std::function<void(const CaseEvent&)>& visit);

 private:
  std::mutex mutex_;
  Database book_{""};
};

}  // namespace sagitta::report
