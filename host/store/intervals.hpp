#pragma once

#include <span>
#include <vector>

#include "host/measurement/interval.hpp"
#include "host/store/database.hpp"

namespace sagitta {

// The intervals of one kind that lie wholly between two times.
struct IntervalRange {
  Utc from = Utc::min();
  Utc to = Utc::max();
  Period period = Period::k10Minutes;
};

// Keeps the values of `variables` (indexes into variable_codes()). Replaces an interval with the
// same times; false if that had the same values.
bool save_interval(Database& store, const Interval& interval, std::span<const size_t> variables);

// The first `most` intervals, oldest first. Their values are those of `variables`, NaN where a row
// does not have one.
std::vector<Interval> load_intervals(Database& store, IntervalRange range,
                                     std::span<const size_t> variables, size_t most);

}  // namespace sagitta
