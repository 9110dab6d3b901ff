// Adds imported intervals to those of a store. A stored value is never changed.
#pragma once

#include <map>

#include "host/measure/events/event.hpp"
#include "host/storage/store/intervals.hpp"

namespace sagitta::importing {

struct IntervalTally {
  std::map<Duration, int64_t> added;  // By their length
  int64_t extended = 0;               // Stored ones that have gained values or a flag
  int64_t unchanged = 0;
  int64_t conflicts = 0;  // Values that were left out, since the store has others for their time
};

// The intervals are sorted by period and time, and each has the values of variables_of() its
// period.
void merge_intervals(Database& store, std::vector<Interval> intervals, IntervalTally& tally);

// Flags the stored intervals that the event touches (IEC 61000-4-30, 4.7), if it is a dip, a swell
// or an interruption.
void flag_intervals(Database& store, const Event& event);

}  // namespace sagitta::importing
