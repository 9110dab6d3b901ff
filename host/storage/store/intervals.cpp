#include "host/storage/store/intervals.hpp"

#include <fmt/core.h>

#include <bit>
#include <cstring>
#include <map>

#include "host/base/text.hpp"
#include "host/measure/quantities/catalogue.hpp"
#include "host/storage/store/row_checksum.hpp"
#include "host/storage/store/tables.hpp"

namespace sagitta {
namespace {

static_assert(std::endian::native == std::endian::little, "stored floats are little-endian");

constexpr size_t kAbsent = std::numeric_limits<size_t>::max();

constexpr size_t kFloatsInChunk = RowChecksum::kChunkBytes / sizeof(float);

const Table& table_of(bool repeated) {
  return repeated ? tables::kRepeatedIntervals : tables::kIntervals;
}

// The places of the wanted variables in a row of one layout, and the range of places that holds
// them all in whole chunks.
struct Places {
  std::vector<size_t> of_columns;
  size_t first = 0;
  size_t end = 0;
};

Places load_places(Database& store, int64_t layout, std::span<const size_t> variables) {
  std::vector<size_t> of_variables(variable_codes().size(), kAbsent);
  Statement row = store.query(tables::kLayouts.select("codes") + " WHERE id = ?", layout);
  if (!row.step()) {
    throw DamagedStore("the layout of an interval is missing from the store");
  }
  const std::string codes = row.text(0);
  size_t place = 0;
  for (const std::string_view code : split(codes, ',')) {
    // Usually the layout is today's catalogue.
    const bool is_usual = place < of_variables.size() && variable_codes()[place] == code;
    if (const auto variable = is_usual ? place : find_variable(code)) {
      of_variables[*variable] = place;
    }
    ++place;
  }
  Places places{{}, kAbsent, 0};
  for (const size_t variable : variables) {
    if (const size_t found = places.of_columns.emplace_back(of_variables.at(variable));
        found != kAbsent) {
      places.first = std::min(places.first, found);
      places.end = std::max(places.end, found + 1);
    }
  }
  places.first = std::min(places.first, places.end) / kFloatsInChunk * kFloatsInChunk;
  places.end = std::min((places.end + kFloatsInChunk - 1) / kFloatsInChunk * kFloatsInChunk, place);
  return places;
}

// `floats` are those of the row from the place `first` on.
void verify_chunks(const RowChecksum& head, std::span<const std::byte> stored, size_t first,
                   std::span<const float> floats) {
  for (size_t done = 0; done < floats.size(); done += kFloatsInChunk) {
    const uint32_t right = head.with_chunk(
        std::as_bytes(floats.subspan(done, std::min(kFloatsInChunk, floats.size() - done))));
    const size_t offset = (first + done) / kFloatsInChunk * sizeof right;
    if (offset + sizeof right > stored.size() ||
        std::memcmp(&stored[offset], &right, sizeof right) != 0) {
      throw DamagedStore(changed_value_in(tables::kIntervals.name));
    }
  }
}

RowChecksum checksum_of_head(const Table& table, const Interval& interval, int64_t layout) {
  RowChecksum head;
  head.add(table.name);
  head.add(int64_t{interval.start.time_since_epoch().count()});
  head.add(int64_t{interval.end.time_since_epoch().count()});
  head.add(layout);
  head.add(period_name(interval.period));
  return head;
}

enum class Overlap : uint8_t { kNone, kSame, kOther };

// Two 150/180-cycle intervals rightly overlap at each 10 min tick: the second begins in the first
// window after it (IEC 61000-4-30, 4.5.3).
Overlap find_overlap(Database& store, const Interval& interval, std::span<const std::byte> floats) {
  using namespace std::chrono_literals;
  constexpr Duration kTolerance = 300ms;
  const bool begins_series =
      interval.period == Period::k150Cycles &&
      (interval.start + kTolerance).time_since_epoch() % 10min < 2 * kTolerance;
  const Duration reach = begins_series ? Duration::zero() : (interval.end - interval.start) / 2;
  Statement row = store.query(
      "SELECT start = ?1 AND floats = ?2 FROM intervals WHERE period = ?3 AND start BETWEEN ?4 AND "
      "?5"
      " AND (start = ?1 OR end > ?1) ORDER BY 1 DESC",
      interval.start, floats, period_name(interval.period), interval.start - reach,
      interval.start + reach);
  if (!row.step()) {
    return Overlap::kNone;
  }
  return row.integer(0) != 0 ? Overlap::kSame : Overlap::kOther;
}

int64_t layout_of(Database& store, std::span<const size_t> variables) {
  std::string codes;
  for (const size_t variable : variables) {
    codes += codes.empty() ? "" : ",";
    codes += variable_codes()[variable];
  }
  Statement row = store.query("SELECT id FROM layouts WHERE codes = ?", codes);
  if (!row.step()) {
    row = store.query(tables::kLayouts.insert() + " RETURNING id", codes);
    row.step();
  }
  return row.integer(0);
}

void insert(Database& store, bool repeated, const Interval& interval, int64_t layout,
            std::span<const float> values) {
  store.run(table_of(repeated).insert("IGNORE"), interval.start, interval.end, layout,
            period_name(interval.period), std::as_bytes(values));
}

}  // namespace

bool save_interval(Database& store, const Interval& interval, std::span<const size_t> variables) {
  std::vector<float> values;
  for (const size_t variable : variables) {
    values.push_back(interval.values.at(variable));
  }
  Transaction transaction(store);
  const Overlap overlap = find_overlap(store, interval, std::as_bytes(std::span(values)));
  if (overlap != Overlap::kSame) {
    insert(store, overlap == Overlap::kOther, interval, layout_of(store, variables), values);
  }
  transaction.commit();
  return overlap == Overlap::kNone;
}

void append_intervals(Database& store, std::span<const Interval> intervals,
                      std::span<const size_t> variables) {
  Transaction transaction(store);
  const int64_t layout = layout_of(store, variables);
  for (const Interval& interval : intervals) {
    insert(store, /*repeated=*/false, interval, layout, interval.values);
  }
  transaction.commit();
}

std::vector<Interval> load_intervals(Database& store, IntervalRange range,
                                     std::span<const size_t> variables, size_t most) {
  const Table& table = table_of(range.repeated);
  // Without variables the query needs only the index, and reads no row.
  const std::string select = fmt::format(
      "SELECT start, end, rowid{} FROM {}"
      " WHERE period = ?4 AND start >= ?1 AND start < ?2 AND end <= ?2 ORDER BY start LIMIT ?3",
      variables.empty() ? "" : ", layout, checksum", table.name);
  Statement row = store.query(select, range.from, range.to, static_cast<int64_t>(most),
                              period_name(range.period));
  BlobReader blobs = store.blobs(table.name, "floats");
  std::map<int64_t, Places> layouts;
  std::vector<float> stretch;
  std::vector<Interval> intervals;
  while (row.step()) {
    Interval& interval =
        intervals.emplace_back(Interval{row.time(0), row.time(1), {}, range.period});
    if (variables.empty()) {
      continue;
    }
    auto [layout, is_new] = layouts.try_emplace(row.integer(3));
    if (is_new) {
      layout->second = load_places(store, layout->first, variables);
    }
    const Places& places = layout->second;
    stretch.assign(places.end - places.first, static_cast<float>(kUnmeasured));
    blobs.read(row.integer(2), places.first * sizeof(float),
               std::as_writable_bytes(std::span(stretch)));
    if (!row.is_null(4)) {
      verify_chunks(checksum_of_head(table, interval, layout->first), row.bytes(4), places.first,
                    stretch);
    }
    interval.values.reserve(variables.size());
    for (const size_t place : places.of_columns) {
      interval.values.push_back(place != kAbsent ? stretch[place - places.first]
                                                 : static_cast<float>(kUnmeasured));
    }
  }
  return intervals;
}

std::optional<Utc> last_end(Database& store, Period period, Utc before) {
  Statement row = store.query(
      "SELECT end FROM intervals WHERE period = ? AND start < ? ORDER BY start DESC LIMIT 1",
      period_name(period), before);
  return row.step() ? std::optional(row.time(0)) : std::nullopt;
}

}  // namespace sagitta
