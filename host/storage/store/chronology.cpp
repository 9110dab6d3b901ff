#include "host/storage/store/chronology.hpp"

namespace sagitta {
namespace {

constexpr std::chrono::days kLongestPause(1);
constexpr std::chrono::days kLongestLikelyRest(366);

std::optional<Utc> time_from(Statement row) {
  return row.step() && !row.is_null(0) ? std::optional(row.time(0)) : std::nullopt;
}

// The earliest result of the same stretch within a day before this one, or this one itself.
Utc step_back(Database& store, Utc start) {
  return first_start_from(store, start - kLongestPause).value_or(start);
}

Utc start_of_stretch(Database& store, Utc start) {
  for (Utc earlier = step_back(store, start); earlier < start; earlier = step_back(store, start)) {
    start = earlier;
  }
  return start;
}

bool has_fewer_intervals_from(Database& store, Utc time, Utc until) {
  return store
      .query(
          "WITH later (count) AS"
          " (SELECT count(*) FROM intervals WHERE period = '10min' AND start BETWEEN ?1 AND ?2)"
          " SELECT 1 FROM intervals WHERE period = '10min' AND start < ?1"
          " LIMIT 1 OFFSET (SELECT count FROM later)",
          time, until)
      .step();
}

}  // namespace

std::optional<Utc> first_start_from(Database& store, Utc time) {
  return time_from(store.query(
      "SELECT min(start) FROM (SELECT min(start) AS start FROM intervals WHERE start >= ?1"
      " UNION ALL SELECT min(start) FROM events WHERE start >= ?1)",
      time));
}

std::optional<Utc> last_start_before(Database& store, Utc time) {
  return time_from(store.query(
      "SELECT max(start) FROM (SELECT max(start) AS start FROM intervals WHERE start < ?1"
      " UNION ALL SELECT max(start) FROM events WHERE start < ?1)",
      time));
}

std::optional<Utc> end_of_results(Database& store) {
  return time_from(
      store.query("SELECT max(end) FROM (SELECT max(end) AS end FROM intervals WHERE start >= "
                  "(SELECT max(start) FROM intervals) - ?"
                  " UNION ALL SELECT max(end) FROM events)",
                  int64_t{Duration(kLongestPause).count()}));
}

std::optional<Utc> start_stored_last(Database& store) {
  return time_from(store.query("SELECT start FROM intervals ORDER BY rowid DESC LIMIT 1"));
}

Utc time_before(Database& store, Utc start, Duration age) {
  while (true) {
    const Utc earlier = step_back(store, start);
    if (start - earlier >= age) {
      return start - age;
    }
    age -= start - earlier;
    const std::optional<Utc> next = earlier < start ? earlier : last_start_before(store, start);
    if (!next) {
      return Utc::min();
    }
    start = *next;
  }
}

std::optional<Utc> start_of_doubtful_dates(Database& store) {
  const std::optional<Utc> stored_last = start_stored_last(store);
  std::optional<Utc> doubtful;
  for (std::optional<Utc> last = last_start_before(store, Utc::max()); last && stored_last;) {
    const Utc first = start_of_stretch(store, *last);
    const std::optional<Utc> before = last_start_before(store, first);
    const bool is_leap =
        before && *last - first < kLongestPause && first - *before > kLongestLikelyRest;
    const bool has_come_back = *stored_last < first;
    if (!before || !(is_leap || has_come_back)) {
      break;
    }
    // Where the clock has come back, even one interval before outweighs a stretch within a day.
    const bool is_brief = has_come_back && is_leap;
    if (!is_brief && !has_fewer_intervals_from(store, first, *last)) {
      break;
    }
    doubtful = first;
    last = before;
  }
  return doubtful;
}

}  // namespace sagitta
