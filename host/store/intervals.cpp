#include "host/store/intervals.hpp"

#include <bit>
#include <cstring>
#include <map>

#include "host/base/text.hpp"
#include "host/measurement/catalogue.hpp"

namespace sagitta {
namespace {

static_assert(std::endian::native == std::endian::little, "stored floats are little-endian");

constexpr size_t kAbsent = std::numeric_limits<size_t>::max();

// For each variable of today's catalogue, its place in a row of this layout.
std::vector<size_t> load_places(Database& store, int64_t layout) {
  std::vector<size_t> places(variable_codes().size(), kAbsent);
  Statement row = store.query("SELECT codes FROM layouts WHERE id = ?", layout);
  const std::string codes = row.step() ? row.text(0) : "";
  size_t place = 0;
  for (const std::string_view code : split(codes, ',')) {
    if (const auto variable = find_variable(code)) {
      places[*variable] = place;
    }
    ++place;
  }
  return places;
}

}  // namespace

bool save_interval(Database& store, const Interval& interval, std::span<const size_t> variables) {
  std::string codes;
  std::vector<float> values;
  for (const size_t variable : variables) {
    codes += codes.empty() ? "" : ",";
    codes += variable_codes()[variable];
    values.push_back(interval.values.at(variable));
  }
  Transaction transaction(store);
  if (store
          .query("SELECT 1 FROM intervals WHERE start = ? AND end = ? AND floats = ?"
                 " AND layout = (SELECT id FROM layouts WHERE codes = ?)",
                 interval.start, interval.end, std::as_bytes(std::span(values)), codes)
          .step()) {
    return false;
  }
  store.run("INSERT OR IGNORE INTO layouts (codes) VALUES (?)", codes);
  store.run("REPLACE INTO intervals SELECT ?, ?, id, ?, ? FROM layouts WHERE codes = ?",
            interval.start, interval.end, std::as_bytes(std::span(values)),
            period_name(interval.period), codes);
  transaction.commit();
  return true;
}

std::vector<Interval> load_intervals(Database& store, IntervalRange range,
                                     std::span<const size_t> variables, size_t most) {
  Statement row = store.query(
      "SELECT start, end, layout, floats FROM intervals"
      " WHERE period = ?4 AND start >= ?1 AND start < ?2 AND end <= ?2 ORDER BY start LIMIT ?3",
      range.from, range.to, static_cast<int64_t>(most), period_name(range.period));
  std::map<int64_t, std::vector<size_t>> layouts;
  std::vector<Interval> intervals;
  while (row.step()) {
    auto [layout, is_new] = layouts.try_emplace(row.integer(2));
    if (is_new) {
      layout->second = load_places(store, layout->first);
    }
    const std::span<const std::byte> floats = row.bytes(3);
    Interval& interval =
        intervals.emplace_back(Interval{row.time(0), row.time(1), {}, range.period});
    interval.values.resize(variables.size(), static_cast<float>(kUnmeasured));
    for (size_t column = 0; column < variables.size(); ++column) {
      const size_t place = layout->second.at(variables[column]);
      if (place < floats.size() / sizeof(float)) {
        std::memcpy(&interval.values[column], &floats[place * sizeof(float)], sizeof(float));
      }
    }
  }
  return intervals;
}

}  // namespace sagitta
