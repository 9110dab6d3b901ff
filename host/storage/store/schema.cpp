#include "host/storage/store/schema.hpp"

#include <fmt/core.h>

#include <array>
#include <mutex>

#include "driver/abi.hpp"
#include "host/base/text.hpp"
#include "host/storage/store/state.hpp"

namespace sagitta {
namespace {

constexpr int64_t kApplicationId = abi::kMagic;
constexpr std::string_view kUsableFromState = "usable from format";

// Entry n leads from format version n to n + 1. A released entry never changes.
// Times are nanoseconds since 1970, UTC.
//
// An update can fall back to the version before it, so a migration never gives a column a new
// meaning, and never drops or reorders one. If it only adds what earlier versions may ignore, it
// saves the earliest such format version as the state kUsableFromState.
constexpr std::array kMigrations{R"sql(
-- Which variable each float of an interval is, so that old rows outlive changes to the catalogue.
CREATE TABLE layouts (id INTEGER PRIMARY KEY, codes TEXT NOT NULL UNIQUE);

CREATE TABLE intervals (
  start INTEGER NOT NULL, end INTEGER NOT NULL,
  layout INTEGER NOT NULL REFERENCES layouts,
  floats BLOB NOT NULL,
  UNIQUE (start, end));

CREATE TABLE events (
  id TEXT PRIMARY KEY, type TEXT NOT NULL, start INTEGER NOT NULL, end INTEGER NOT NULL,
  open INTEGER NOT NULL, magnitude REAL NOT NULL, nominal_voltage REAL NOT NULL,
  info TEXT NOT NULL, waveform_id TEXT NOT NULL);
CREATE INDEX events_by_time ON events (start, type, end);

CREATE TABLE event_phases (
  event_id TEXT NOT NULL REFERENCES events ON DELETE CASCADE, position INTEGER NOT NULL,
  phase TEXT NOT NULL, start INTEGER NOT NULL, end INTEGER NOT NULL, magnitude REAL NOT NULL,
  PRIMARY KEY (event_id, position)) WITHOUT ROWID;

CREATE TABLE waveforms (
  id TEXT PRIMARY KEY, start INTEGER NOT NULL, trigger_time INTEGER NOT NULL,
  period INTEGER NOT NULL, nominal_frequency INTEGER NOT NULL, samples INTEGER NOT NULL,
  inputs BLOB NOT NULL);

CREATE TABLE waveform_channels (
  waveform_id TEXT NOT NULL REFERENCES waveforms ON DELETE CASCADE, position INTEGER NOT NULL,
  code TEXT NOT NULL, unit TEXT NOT NULL, scale REAL NOT NULL, counts BLOB NOT NULL,
  PRIMARY KEY (waveform_id, position));

CREATE TABLE logbook (
  number INTEGER PRIMARY KEY AUTOINCREMENT, time INTEGER NOT NULL, severity TEXT NOT NULL,
  kind TEXT NOT NULL, cause TEXT NOT NULL, effect TEXT NOT NULL);

CREATE TABLE state (name TEXT PRIMARY KEY, value TEXT NOT NULL);
)sql",
                                 R"sql(
ALTER TABLE intervals ADD COLUMN period TEXT NOT NULL DEFAULT '10min';
CREATE INDEX intervals_by_period ON intervals (period, start, end);

CREATE TABLE event_details (
  event_id TEXT NOT NULL REFERENCES events ON DELETE CASCADE, name TEXT NOT NULL, value REAL NOT NULL,
  PRIMARY KEY (event_id, name)) WITHOUT ROWID;

-- A 64-bit time and a 32-bit float for each point, little-endian.
CREATE TABLE event_traces (
  event_id TEXT NOT NULL REFERENCES events ON DELETE CASCADE, position INTEGER NOT NULL,
  code TEXT NOT NULL, times BLOB NOT NULL, floats BLOB NOT NULL,
  PRIMARY KEY (event_id, position));
)sql",
                                 R"sql(
ALTER TABLE waveforms ADD COLUMN synchronised INTEGER NOT NULL DEFAULT 0;

-- What results were measured with. `config` is JSON, and `connected` has a bit for each lane.
CREATE TABLE setups (
  id INTEGER PRIMARY KEY, since INTEGER NOT NULL, config TEXT NOT NULL, wiring TEXT NOT NULL,
  nominal_voltage REAL NOT NULL, nominal_current REAL NOT NULL, nominal_frequency INTEGER NOT NULL,
  connected INTEGER NOT NULL, simulated INTEGER NOT NULL);

-- PQDIF files. `state` is 'closed', then 'written', then 'published'.
CREATE TABLE files (
  number INTEGER PRIMARY KEY AUTOINCREMENT, setup INTEGER NOT NULL REFERENCES setups,
  start INTEGER NOT NULL, closed INTEGER NOT NULL, state TEXT NOT NULL);
CREATE INDEX pending_files ON files (number) WHERE state != 'published';

-- Which file holds each result; null until one is closed on it. `id` is that of an event or a
-- waveform, or an interval's start.
CREATE TABLE filings (
  kind TEXT NOT NULL, id TEXT NOT NULL, start INTEGER NOT NULL, end INTEGER NOT NULL,
  setup INTEGER NOT NULL REFERENCES setups, file INTEGER REFERENCES files,
  PRIMARY KEY (kind, id)) WITHOUT ROWID;
CREATE INDEX filings_by_file ON filings (file, start);
)sql",
                                 R"sql(
ALTER TABLE logbook ADD COLUMN operator TEXT NOT NULL DEFAULT '';
CREATE INDEX events_by_waveform ON events (waveform_id);
CREATE INDEX open_events ON events (open) WHERE open;
CREATE INDEX waveforms_by_time ON waveforms (trigger_time);

-- Intervals of times that were stored already, as after a step of the clock backwards.
CREATE TABLE repeated_intervals (
  start INTEGER NOT NULL, end INTEGER NOT NULL, layout INTEGER NOT NULL REFERENCES layouts,
  period TEXT NOT NULL, floats BLOB NOT NULL,
  UNIQUE (period, start, end));

-- The files of rec/ that are due to go to a centre, or that it has confirmed.
CREATE TABLE deliveries (
  centre TEXT NOT NULL, file TEXT NOT NULL, confirmed INTEGER NOT NULL, UNIQUE (file, centre));
)sql",
                                 R"sql(
-- The highest 150/180-cycle values of up to two hours, of `count` that were not flagged.
CREATE TABLE short_time (
  start INTEGER PRIMARY KEY, end INTEGER NOT NULL, flagged INTEGER NOT NULL);
CREATE TABLE short_time_values (
  start INTEGER NOT NULL REFERENCES short_time ON DELETE CASCADE, code TEXT NOT NULL,
  count INTEGER NOT NULL, floats BLOB NOT NULL,
  UNIQUE (start, code));

-- For the MQTT broker. `members` are those of a JSON object.
CREATE TABLE outbox (
  sequence INTEGER PRIMARY KEY AUTOINCREMENT, subtopic TEXT NOT NULL, members TEXT NOT NULL);
)sql",
                                 R"sql(
-- How many phases and details the event has, and the CRC-32 of the file as it was written.
ALTER TABLE events ADD COLUMN parts INTEGER;
ALTER TABLE files ADD COLUMN content_checksum INTEGER;

-- When a centre last confirmed the file, and when it was deleted after that or on request.
ALTER TABLE files ADD COLUMN pushed INTEGER;
ALTER TABLE files ADD COLUMN deleted INTEGER;

-- JSON, as REST gives it, or empty.
ALTER TABLE events ADD COLUMN explanation TEXT;

-- Whether results were imported, as Origin numbers it, and the sentences that say from where.
ALTER TABLE setups ADD COLUMN origin INTEGER NOT NULL DEFAULT 0;
ALTER TABLE setups ADD COLUMN import_notes TEXT NOT NULL DEFAULT '';

-- Null in the rows of earlier formats, until the self-test has come by.
ALTER TABLE layouts ADD COLUMN checksum;
ALTER TABLE setups ADD COLUMN checksum;
ALTER TABLE intervals ADD COLUMN checksum;
ALTER TABLE repeated_intervals ADD COLUMN checksum;
ALTER TABLE short_time ADD COLUMN checksum;
ALTER TABLE short_time_values ADD COLUMN checksum;
ALTER TABLE events ADD COLUMN checksum;
ALTER TABLE event_phases ADD COLUMN checksum;
ALTER TABLE event_details ADD COLUMN checksum;
ALTER TABLE event_traces ADD COLUMN checksum;
ALTER TABLE waveforms ADD COLUMN checksum;
ALTER TABLE waveform_channels ADD COLUMN checksum;
ALTER TABLE logbook ADD COLUMN checksum;
ALTER TABLE files ADD COLUMN checksum;
ALTER TABLE filings ADD COLUMN checksum;
ALTER TABLE outbox ADD COLUMN checksum;
ALTER TABLE state ADD COLUMN checksum;
ALTER TABLE deliveries ADD COLUMN checksum;

-- A second copy of the setups, for a rescue.
CREATE INDEX spare_setups ON setups (
  since, config, wiring, nominal_voltage, nominal_current, nominal_frequency, connected, simulated,
  origin, import_notes, checksum);

-- Alerts that have yet to be delivered. `content` is JSON.
CREATE TABLE alerts (
  number INTEGER PRIMARY KEY AUTOINCREMENT, destination TEXT NOT NULL, content TEXT NOT NULL,
  checksum);
CREATE INDEX alerts_by_destination ON alerts (destination);

CREATE TABLE progress (
  number INTEGER PRIMARY KEY, name TEXT NOT NULL, content BLOB NOT NULL, checksum);
)sql"};

int64_t query_integer(Database& database, const char* sql) {
  Statement answer = database.query(sql);
  answer.step();
  return answer.integer(0);
}

bool says_it_is_usable(Database& later) try {
  const std::optional<int64_t> earliest =
      parse_integer(load_state(later, kUsableFromState).value_or(""));
  return earliest && *earliest <= std::ssize(kMigrations);
} catch (const DatabaseError&) {
  return false;
}

void bring_up_to_date(Database& database, const std::string& path) {
  const bool is_empty = query_integer(database, "SELECT count(*) FROM sqlite_schema") == 0;
  if (!is_empty && query_integer(database, "PRAGMA application_id") != kApplicationId) {
    throw DatabaseError(path + ": this database is not a Sagitta store");
  }
  const auto version = static_cast<size_t>(query_integer(database, "PRAGMA user_version"));
  if (version > kMigrations.size() && !says_it_is_usable(database)) {
    throw LaterStore(
        fmt::format("{}: store format {} is from a later Sagitta; this one reads up to {}", path,
                    version, kMigrations.size()));
  }

  if (is_empty) {
    database.run_script("PRAGMA auto_vacuum = INCREMENTAL");  // Deleting then shrinks the file
  }
  // With a write-ahead log, readers never hold up the writer. FULL makes a commit outlast a power
  // cut. The cache is small, since each thread's connection has its own.
  database.run_script(
      "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;"
      "PRAGMA cache_size = -512; PRAGMA journal_size_limit = 4194304");
  for (size_t next = version; next < kMigrations.size(); ++next) {
    Transaction transaction(database);
    database.run_script(kMigrations.at(next));
    const std::string stamp = fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}",
                                          kApplicationId, next + 1);
    database.run_script(stamp.c_str());
    transaction.commit();
  }
}

// Going through the migrations takes as long as measuring a second of signal, and a folder of
// recordings needs a private store for each file. So each begins as a copy of one blank store.
void copy_blank_store(Database& database) {
  static Database blank = [] {
    Database made("");
    bring_up_to_date(made, "");
    return made;
  }();
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  database.copy_from(blank);
}

}  // namespace

Database open_store(const std::string& path) {
  Database database(path);
  if (path.empty()) {
    copy_blank_store(database);
  }
  bring_up_to_date(database, path);
  return database;
}

}  // namespace sagitta
