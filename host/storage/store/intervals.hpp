#pragma once

#include <span>
#include <vector>

#include "host/measure/aggregation/interval.hpp"
#include "host/storage/store/database.hpp"

namespace sagitta {

// The intervals of one kind that lie wholly between two times.
struct IntervalRange {
  Utc from = Utc::min();
  Utc to = Utc::max();
  Period period = Period::k10Minutes;
  bool repeated = false;  // Selects the intervals whose time was already taken when they came
};

// Stores the interval's values of `variables` (indexes into variable_codes()). A stored interval is
// never replaced: a new one that overlaps it goes among the repeated intervals, unless the two are
// identical, and the result is false.
bool save_interval(Database& store, const Interval& interval, std::span<const size_t> variables);

// Stores intervals without looking for overlaps, so their times must still be free. An interval
// with the very start and end of a stored one is dropped. Each holds the values of `variables`
// alone.
void append_intervals(Database& store, std::span<const Interval> intervals,
                      std::span<const size_t> variables);

// Loads the first `most` intervals, oldest first. Each holds the values of `variables`, with NaN
// for a variable that was not stored.
std::vector<Interval> load_intervals(Database& store, IntervalRange range,
                                     std::span<const size_t> variables, size_t most);

// The end of the last interval that starts before a time.
std::optional<Utc> last_end(Database& store, Period period, Utc before);

}  // namespace sagitta
