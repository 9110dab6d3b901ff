#include "host/storage/import/interval_merge.hpp"

#include <algorithm>
#include <cmath>

#include "host/measure/quantities/catalogue.hpp"

namespace sagitta::importing {
namespace {

constexpr size_t kMostLoaded = 10'000;

// No interval of the period's kind is longer.
Duration reach_of(Period period) {
  return length_of(period == Period::k10Seconds ? period : Period::k2Hours);
}

// A row of few values has a layout of its own, and so takes little room.
void replace_intervals(Database& store, std::vector<Interval> intervals) {
  if (intervals.empty()) {
    return;
  }
  const std::vector<size_t>& all = variables_of(intervals.front().period);
  std::vector<size_t> places;
  for (size_t place = 0; place < all.size(); ++place) {
    if (std::ranges::any_of(
            intervals, [place](const Interval& one) { return !std::isnan(one.values[place]); })) {
      places.push_back(place);
    }
  }
  const bool is_sparse = 2 * places.size() < all.size();
  const auto chosen = [&](const auto& values) {
    auto kept = values;
    if (is_sparse) {
      kept.resize(places.size());
      std::ranges::transform(places, kept.begin(), [&](size_t place) { return values[place]; });
    }
    return kept;
  };
  for (Interval& interval : intervals) {
    store.run("DELETE FROM intervals WHERE start = ? AND end = ?", interval.start, interval.end);
    interval.values = chosen(interval.values);
  }
  append_intervals(store, intervals, chosen(all));
}

// Takes out of `fresh` what `stored` has already, and returns how many of those differ.
int64_t drop_known_values(const Interval& stored, Interval& fresh) {
  const std::vector<size_t>& all = variables_of(fresh.period);
  int64_t differing = 0;
  for (size_t place = 0; place < all.size(); ++place) {
    float& value = fresh.values[place];
    if (!is_flag(all[place]) && !std::isnan(value) && !std::isnan(stored.values[place])) {
      differing += value != stored.values[place] ? 1 : 0;
      value = NAN;
    }
  }
  return differing;
}

// Returns whether `fresh` has anything that `stored` lacks, and gives it the rest.
bool join(const Interval& stored, Interval& fresh) {
  bool has_more = false;
  for (size_t place = 0; place < fresh.values.size(); ++place) {
    float& value = fresh.values[place];
    const float known = stored.values[place];
    has_more = has_more || (!std::isnan(value) && !(known >= value));
    value = std::fmax(known, value);
  }
  return has_more;
}

bool has_measurements(const Interval& interval) {
  const std::vector<size_t>& all = variables_of(interval.period);
  for (size_t place = 0; place < all.size(); ++place) {
    if (!is_flag(all[place]) && !std::isnan(interval.values[place])) {
      return true;
    }
  }
  return false;
}

void merge_period(Database& store, std::span<Interval> intervals, IntervalTally& tally) {
  const Period period = intervals.front().period;
  const Duration reach = reach_of(period);
  const std::vector<Interval> known = load_intervals(
      store, {intervals.front().start - reach, intervals.back().start + 2 * reach, period},
      variables_of(period), kMostLoaded);
  std::vector<Interval> changed;
  for (Interval& fresh : intervals) {
    const Interval* same = nullptr;
    bool overlaps = false;
    for (auto stored = std::ranges::lower_bound(known, fresh.start - reach, {}, &Interval::start);
         stored != known.end() && stored->start < fresh.end; ++stored) {
      const bool is_same = stored->start == fresh.start && stored->end == fresh.end;
      same = is_same ? &*stored : same;
      overlaps = overlaps || stored->end > fresh.start;
    }
    if (same != nullptr) {
      tally.conflicts += drop_known_values(*same, fresh);
    }
    for (const Interval& stored : overlaps ? std::span(known) : std::span<const Interval>()) {
      // Logged times wander by seconds, so neighbours may touch.
      const Duration shared = std::min(stored.end, fresh.end) - std::max(stored.start, fresh.start);
      if (4 * shared > fresh.end - fresh.start) {
        tally.conflicts += drop_known_values(stored, fresh);
      }
    }
    const bool is_new = same != nullptr ? join(*same, fresh) : !overlaps || has_measurements(fresh);
    if (!is_new) {
      ++tally.unchanged;
      continue;
    }
    ++(same != nullptr ? tally.extended : tally.added[fresh.end - fresh.start]);
    changed.push_back(std::move(fresh));
  }
  replace_intervals(store, std::move(changed));
}

}  // namespace

void merge_intervals(Database& store, std::vector<Interval> intervals, IntervalTally& tally) {
  for (auto first = intervals.begin(); first != intervals.end();) {
    const auto end = std::ranges::upper_bound(intervals, first->period, {}, &Interval::period);
    merge_period(store, {first, end}, tally);
    first = end;
  }
}

void flag_intervals(Database& store, const Event& event) {
  constexpr size_t kRowsAtOnce = 64;
  if ((event.type != kDip && event.type != kSwell && event.type != kInterruption) ||
      event.is_on_fourth_input()) {
    return;
  }
  for (const Period period : {Period::k10Seconds, Period::k10Minutes, Period::k2Hours}) {
    const std::vector<size_t>& all = variables_of(period);
    const auto flag = std::ranges::find(all, variable_index(kFlaggedCode)) - all.begin();
    IntervalRange range{event.start - reach_of(period), event.end + reach_of(period), period};
    for (auto rows = load_intervals(store, range, all, kRowsAtOnce); !rows.empty();
         rows = load_intervals(store, range, all, kRowsAtOnce)) {
      range.from = rows.back().start + Duration(1);
      std::erase_if(rows, [&](const Interval& row) {
        return row.end <= event.start || row.start > event.end || row.values[flag] == 1;
      });
      for (Interval& row : rows) {
        row.values[flag] = 1;
        if (period == Period::k2Hours) {
          row.values[variable_index(kPltFlaggedCode)] = 1;
        }
      }
      replace_intervals(store, std::move(rows));
    }
  }
}

}  // namespace sagitta::importing
