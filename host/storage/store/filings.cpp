#include "host/storage/store/filings.hpp"

#include <fmt/core.h>

#include "host/storage/store/tables.hpp"

namespace sagitta {
namespace {

constexpr std::string_view kEventKind = "event";
constexpr std::string_view kWaveformKind = "waveform";

// Results from further ahead than this were made by a wrong clock, and would wait for ever.
constexpr std::chrono::days kLongestWait(2);

void enter(Database& store, std::string_view kind, std::string_view id, Utc start, Utc end,
           int64_t setup) {
  store.run("DELETE FROM filings WHERE kind = ? AND id = ? AND file IS NULL", kind, id);
  store.run(tables::kFilings.insert("IGNORE"), kind, id, start, end, setup);
}

// Assigns the oldest results that are due to a new file. Returns false if none is due.
bool close_one_file(Database& store, const Closing& closing) {
  const std::string is_due =
      " FROM filings WHERE file IS NULL AND (end <= ?1 OR end > ?2)"
      " AND (?3 OR NOT EXISTS (SELECT 1 FROM events WHERE events.id = filings.id AND open))";
  const Utc latest = closing.everything ? Utc::max() : closing.time;
  const Utc implausible = closing.time + kLongestWait;
  const int64_t open_events = closing.open_events ? 1 : 0;

  Statement oldest = store.query("SELECT setup, start" + is_due + " ORDER BY start LIMIT 1", latest,
                                 implausible, open_events);
  if (!oldest.step()) {
    return false;
  }
  const int64_t setup = oldest.integer(0);
  Statement file = store.query(tables::kFiles.insert() + " RETURNING number", setup, oldest.time(1),
                               closing.time, "closed");
  file.step();
  const std::string fill = tables::kFilings.update({{"file", "?4"}}) +
                           " WHERE (kind, id) IN (SELECT kind, id" + is_due +
                           " AND setup = ?5 ORDER BY start LIMIT ?6)";
  store.run(fill, latest, implausible, open_events, file.integer(0), setup, kMostResultsInFile);
  return true;
}

void set_state(Database& store, int64_t file, std::string_view state) {
  store.run(tables::kFiles.update({{"state", "?2"}}) + " WHERE number = ?1", file, state);
}

void set_time(Database& store, std::string_view name, std::string_view column, Utc time) {
  if (const std::optional<KnownFile> file = find_file(store, name)) {
    store.run(tables::kFiles.update({{column, "?2"}}) + " WHERE number = ?1", file->number, time);
  }
}

}  // namespace

void enter_for_filing(Database& store, const Interval& interval, int64_t setup) {
  if (is_filed(interval.period)) {
    enter(store, period_name(interval.period),
          std::to_string(interval.start.time_since_epoch().count()), interval.start, interval.end,
          setup);
  }
}

void enter_for_filing(Database& store, const Event& event, int64_t setup) {
  // PQDIF has no channel for a manual trigger, so only its waveform is filed.
  if (event.type != kManual) {
    enter(store, kEventKind, event.id, event.start, event.end, setup);
  }
}

void enter_for_filing(Database& store, const Waveform& waveform, int64_t setup) {
  enter(store, kWaveformKind, waveform.id, waveform.trigger, waveform.trigger, setup);
}

std::optional<int64_t> setup_of_waveform(Database& store, std::string_view id) {
  Statement row = store.query(tables::kFilings.select("setup") + " WHERE kind = ? AND id = ?",
                              kWaveformKind, id);
  return row.step() ? std::optional(row.integer(0)) : std::nullopt;
}

bool close_files(Database& store, const Closing& closing) {
  Transaction transaction(store);
  bool any = false;
  while (close_one_file(store, closing)) {
    any = true;
  }
  transaction.commit();
  return any;
}

std::optional<ClosedFile> next_pending_file(Database& store, int64_t after) {
  Statement row =
      store.query(tables::kFiles.select("number, setup, start, closed, state = 'written'") +
                      " WHERE state != 'published' AND number > ? ORDER BY number LIMIT 1",
                  after);
  if (!row.step()) {
    return std::nullopt;
  }
  return ClosedFile{row.integer(0), row.integer(1), row.time(2), row.time(3), row.integer(4) != 0};
}

std::string file_name_of(const ClosedFile& file, std::string_view station) {
  constexpr size_t kLongestPrefix = 40;
  std::string prefix;
  for (const char c : station.substr(0, kLongestPrefix)) {
    if (std::isalnum(static_cast<unsigned char>(c)) != 0) {
      prefix += c;
    } else if (!prefix.empty() && prefix.back() != '-') {
      prefix += '-';
    }
  }
  prefix.erase(prefix.find_last_not_of('-') + 1);
  return fmt::format("{}{}{}_{:06}.pqd", prefix, prefix.empty() ? "" : "_",
                     format_compact(file.start), file.number);
}

// A file's number follows the last underscore in its name, and its start precedes that.
std::optional<KnownFile> find_file(Database& store, std::string_view name) {
  Statement row = store.query(tables::kFiles.select("number, start, closed, content_checksum") +
                                  " WHERE number = CAST(? AS INTEGER)",
                              name.substr(name.rfind('_') + 1));
  if (!row.step() || name.find(format_compact(row.time(1))) == std::string_view::npos) {
    return std::nullopt;
  }
  KnownFile file{row.integer(0), row.time(2), std::nullopt};
  if (!row.is_null(3)) {
    file.checksum = static_cast<uint32_t>(row.integer(3));
  }
  return file;
}

void mark_written(Database& store, int64_t file, uint32_t checksum) {
  store.run(tables::kFiles.update({{"state", "'written'"}, {"content_checksum", "?2"}}) +
                " WHERE number = ?1",
            file, int64_t{checksum});
}

void mark_pushed(Database& store, std::string_view name, Utc time) {
  set_time(store, name, "pushed", time);
}

void mark_deleted(Database& store, std::string_view name, Utc time) {
  set_time(store, name, "deleted", time);
}

void mark_published(Database& store, int64_t file) {
  set_state(store, file, "published");
}

void write_again(Database& store, int64_t file) {
  set_state(store, file, "closed");
}

FileContents contents_of(Database& store, int64_t file) {
  Statement row = store.query(tables::kFilings.select("kind, id, start, end") +
                                  " WHERE file = ? ORDER BY start, kind, end, id",
                              file);
  FileContents contents;
  while (row.step()) {
    if (const std::optional<Period> period = parse_period(row.text(0))) {
      contents.intervals[*period].emplace_back(row.time(2), row.time(3));
    } else {
      contents.occurrences.push_back({row.text(0) == kWaveformKind, row.text(1)});
    }
  }
  return contents;
}

}  // namespace sagitta
