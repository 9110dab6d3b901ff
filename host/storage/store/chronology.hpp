// How old the stored results are, if the clock may have been wrong at times. A stretch is a run of
// results with no pause of more than a day. The time between two stretches may never have passed.
#pragma once

#include <optional>

#include "host/storage/store/database.hpp"

namespace sagitta {

// These give the earliest start from `time` on, and the latest start before `time`, of any interval
// or event.
std::optional<Utc> first_start_from(Database& store, Utc time);
std::optional<Utc> last_start_before(Database& store, Utc time);

// The end of the newest interval or event.
std::optional<Utc> end_of_results(Database& store);

// The start of the interval that was stored last, whatever its date.
std::optional<Utc> start_stored_last(Database& store);

// The time that lies `age` before the result at `start`, where only the time within stretches
// counts. It is Utc::min() if the results do not reach that far.
Utc time_before(Database& store, Utc start, Duration age);

// The start of the newest stretches whose dates are in doubt, if there are any. Such a stretch is
// shorter than all before it. Either the clock has since come back from it, or it is less than a
// day long and more than a year ahead.
std::optional<Utc> start_of_doubtful_dates(Database& store);

}  // namespace sagitta
