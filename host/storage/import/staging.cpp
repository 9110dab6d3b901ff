#include "host/storage/import/staging.hpp"

#include <algorithm>
#include <cstring>

#include "host/measure/quantities/catalogue.hpp"
#include "host/storage/deferred_write.hpp"

namespace sagitta::importing {
namespace {

using pqdif_import::TrendSeries;
using Point = TrendSeries::Point;

Utc block_of(const Point& point) {
  return floor_to(point.start, length_of(Period::k2Hours));
}

// Exports overlap, so one value may have been read twice.
void put_in_order(std::vector<Point>& points) {
  std::ranges::sort(points, {},
                    [](const Point& point) { return std::pair(point.start, point.value); });
  points.erase(std::ranges::unique(points, {}, &Point::start).begin(), points.end());
}

// Adds the points of a row of the staging table to the series that they are a part of.
void gather(const Statement& row, std::vector<TrendSeries>& rivals) {
  const TrendSeries head{row.text(2),
                         {.variable = static_cast<size_t>(row.integer(1)),
                          .is_percent = row.integer(3) != 0,
                          .demerit = static_cast<int>(row.integer(4))},
                         Duration(row.integer(5)),
                         {}};
  const auto found = std::ranges::find_if(rivals, [&](const TrendSeries& one) {
    return one.channel == head.channel && one.length == head.length &&
           one.mapping.is_percent == head.mapping.is_percent &&
           one.mapping.demerit == head.mapping.demerit;
  });
  std::vector<Point>& points = (found != rivals.end() ? *found : rivals.emplace_back(head)).points;
  const std::span<const std::byte> bytes = row.bytes(6);
  const size_t before = points.size();
  points.resize(before + bytes.size() / sizeof(Point));
  std::memcpy(&points[before], bytes.data(), bytes.size());
}

}  // namespace

TrendStaging::TrendStaging() {
  database_.run_script(
      "PRAGMA journal_mode = OFF; BEGIN;"
      "CREATE TABLE series (block, variable, channel, is_percent, demerit, length, points)");
  insert_.emplace(database_.query("INSERT INTO series VALUES (?, ?, ?, ?, ?, ?, ?)"));
}

void TrendStaging::add(const TrendSeries& series) {
  const pqdif_import::Mapping& mapping = series.mapping;
  has_plt_ =
      has_plt_ || (series.length == length_of(Period::k2Hours) && !is_flag(mapping.variable) &&
                   quantity_of(mapping.variable).meaning.aspect == Aspect::kPlt);
  for (auto first = series.points.begin(); insert_ && first != series.points.end();) {
    const Utc block = block_of(*first);
    const auto end = std::find_if(first, series.points.end(),
                                  [block](const Point& point) { return block_of(point) != block; });
    const std::span<const std::byte> bytes = std::as_bytes(std::span(first, end));
    insert_->start_with(std::array<SqlValue, 7>{
        block.time_since_epoch().count(), static_cast<int64_t>(mapping.variable), series.channel,
        int64_t{mapping.is_percent ? 1 : 0}, int64_t{mapping.demerit}, series.length.count(),
        std::vector(bytes.begin(), bytes.end())});
    insert_->step();
    first = end;
  }
}

void TrendStaging::drain(bool derives, pqdif_import::Omissions& omissions,
                         const std::function<void(std::vector<Interval>)>& take) {
  const Derivation whole = has_plt_ ? Derivation::kLongerIntervals : Derivation::kAlsoPlt;
  database_.run_script("CREATE INDEX in_order ON series (block, variable)");
  Statement row = database_.query("SELECT * FROM series ORDER BY block, variable");
  for (bool has_row = row.step(); has_row;) {
    const Utc block = row.time(0);
    TrendRows rows(block, derives ? whole : Derivation::kNothing, omissions);
    while (has_row && row.time(0) == block) {
      std::vector<TrendSeries> rivals;
      for (const int64_t variable = row.integer(1);
           has_row && row.time(0) == block && row.integer(1) == variable; has_row = row.step()) {
        gather(row, rivals);
      }
      for (TrendSeries& series : rivals) {
        put_in_order(series.points);
      }
      rows.add(std::move(rivals));
    }
    take(rows.finish());
  }
}

EventStaging::EventStaging() {
  database_.run_script(
      "PRAGMA journal_mode = OFF; BEGIN; CREATE TABLE events (evidence, start, packed)");
}

void EventStaging::add(const Event& event, Evidence evidence) {
  const std::string packed = DeferredWrite{event}.pack();
  database_.run("INSERT INTO events VALUES (?, ?, ?)", static_cast<int64_t>(evidence), event.start,
                std::as_bytes(std::span(packed)));
}

void EventStaging::drain(const std::function<void(const Event&, Evidence)>& take) {
  for (Statement row =
           database_.query("SELECT evidence, packed FROM events ORDER BY evidence, start, rowid");
       row.step();) {
    const std::span<const std::byte> packed = row.bytes(1);
    const std::optional<DeferredWrite> write =
        DeferredWrite::unpack({reinterpret_cast<const char*>(packed.data()), packed.size()});
    if (!write) {
      throw DatabaseError("a temporary file was damaged");
    }
    take(std::get<Event>(write->content), static_cast<Evidence>(row.integer(0)));
  }
}

}  // namespace sagitta::importing
