#include "host/storage/logbook/logbook.hpp"

#include "host/base/log.hpp"
#include "host/base/text.hpp"
#include "host/storage/store/data_folder.hpp"
#include "host/storage/store/schema.hpp"
#include "host/storage/store/state.hpp"
#include "host/storage/store/tables.hpp"

namespace sagitta {
namespace {

constexpr std::string_view kCapacityState = "logbook size";
constexpr std::string_view kRunningState = "running";
constexpr std::string_view kStartKind = "start";
constexpr std::string_view kStopKind = "stop";

}  // namespace

void Logbook::set_capacity(int64_t entries) {
  save_state(store_, kCapacityState, std::to_string(entries));
}

void Logbook::save(const Note& note) {
  Transaction transaction(store_);
  if (note.kind == kStartKind) {
    if (lacks_a_stop()) {
      write({Severity::kWarning, "unclean stop", "the last run ended by a crash or a loss of power",
             "up to a minute is missing from the intervals that were in progress", "", note.time});
    }
    save_state(store_, kRunningState, "");
  } else if (note.kind == kStopKind) {
    erase_state(store_, kRunningState);
  }
  store_.run(tables::kLogbook.insert(), note.time, severity_name(note.severity), note.kind,
             note.cause, note.effect, note.user);
  store_.run(
      "DELETE FROM logbook"
      " WHERE number <= last_insert_rowid() - (SELECT value FROM state WHERE name = ?)",
      kCapacityState);
  transaction.commit();
}

bool Logbook::write(const Note& note) {
  note.announce();
  try {
    save(note);
    return true;
  } catch (const DatabaseError& error) {
    log_error("that is not in the logbook: {}", error.what());
    return false;
  }
}

Note Logbook::start_note(std::string cause) {
  return {Severity::kInfo, std::string(kStartKind), std::move(cause), "measuring"};
}

Note Logbook::stop_note(std::string cause) {
  return {Severity::kInfo, std::string(kStopKind), std::move(cause), "not measuring"};
}

bool Logbook::lacks_a_stop() {
  return load_state(store_, kRunningState).has_value();
}

std::vector<LogEntry> Logbook::read(Utc from, Utc to, int64_t after, int64_t most) {
  Statement row = store_.query(
      tables::kLogbook.select("number, time, severity, kind, cause, effect, operator") +
          " WHERE number > ? AND time BETWEEN ? AND ? ORDER BY number LIMIT ?",
      after, from, to, most);
  std::vector<LogEntry> entries;
  while (row.step()) {
    entries.push_back({row.integer(0), row.time(1), row.text(2), row.text(3), row.text(4),
                       row.text(5), row.text(6)});
  }
  return entries;
}

void write_to_logbook_of(const std::filesystem::path& data_folder, const Note& note) try {
  Database store = open_store(DataFolder::store_in(data_folder).string());
  Logbook(store).write(note);
} catch (const DatabaseError& error) {
  log_warning("that is not in the logbook: {}", error.what());
}

}  // namespace sagitta
