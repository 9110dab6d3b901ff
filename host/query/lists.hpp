#pragma once

#include <optional>

#include "host/query/text_source.hpp"
#include "host/store/database.hpp"

namespace sagitta {

struct EventListing {
  std::optional<Utc> origin;  // Gives each event its offset from this time, and its duration
  bool with_traces = false;
};

// The events that overlap a stretch of time, as the JSON array of Enel GSTQ002, 6.13.
TextSource event_list(Database& store, Utc from, Utc to, EventListing listing);

// The logbook's entries between two times, as a JSON array.
TextSource logbook_list(Database& store, Utc from, Utc to);

}  // namespace sagitta
