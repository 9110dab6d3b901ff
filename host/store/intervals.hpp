#pragma once

#include <span>
#include <vector>

#include "host/measurement/interval.hpp"
#include "host/store/database.hpp"

namespace sagitta {

// Replaces an interval with the same times.
void save_interval(Database& store, const Interval& interval);

// The first `most` intervals that lie wholly between two times, oldest first. Their values are
// those of `variables` (indexes into variable_codes()), NaN where a row is older than the variable.
std::vector<Interval> load_intervals(Database& store, Utc from, Utc to,
                                     std::span<const size_t> variables, size_t most);

}  // namespace sagitta
