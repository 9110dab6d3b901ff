#pragma once

#include <optional>

#include "host/query/text_source.hpp"
#include "host/store/database.hpp"

namespace sagitta {

// The events that overlap a stretch of time, as the JSON array of Enel GSTQ002, 6.13.
// With an `origin`, each also has its offset from it and its duration.
TextSource event_list(Database& store, Utc from, Utc to, std::optional<Utc> origin = std::nullopt);

// The logbook's entries between two times, as a JSON array.
TextSource logbook_list(Database& store, Utc from, Utc to);

}  // namespace sagitta
