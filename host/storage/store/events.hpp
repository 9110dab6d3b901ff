#pragma once

#include <optional>

#include "host/measure/events/event.hpp"
#include "host/storage/store/database.hpp"

namespace sagitta {

// Replaces a stored event with the same id, unless the stored one has ended and is at least as
// long.
void save_event(Database& store, const Event& event);

// Loads an event without its traces.
std::optional<Event> load_event(Database& store, std::string_view id);

std::vector<Trace> load_traces(Database& store, std::string_view event_id);

// The latest end among the events that began last before a time. Empty if there is none.
std::optional<Utc> last_event_end(Database& store, Utc before);

// Returns their ids.
std::vector<std::string> open_events_begun_before(Database& store, Utc time);

// Ends the events that an earlier run left open where they were last seen, and marks them
// kInfoUnfinished. Returns how many there were.
int close_unfinished_events(Database& store);

// Yields the events that overlap a stretch of time, by start and then by type, without traces. The
// cursor holds no lock between calls, so a slow reader never blocks a writer.
class EventCursor {
 public:
  EventCursor(Database& store, Utc from, Utc to) : store_(store), from_(from), to_(to) {}

  std::optional<Event> next();

 private:
  Database& store_;
  Utc from_;
  Utc to_;
  Utc last_start_ = Utc::min();
  std::string last_type_;
  std::string last_id_;
};

}  // namespace sagitta
