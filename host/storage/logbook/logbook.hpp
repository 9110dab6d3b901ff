// The logbook records what happened to the instrument itself. It lies in the store, and keeps the
// newest entries.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "host/base/note.hpp"
#include "host/storage/store/database.hpp"

namespace sagitta {

struct LogEntry {
  int64_t number;
  Utc time;
  std::string severity;
  std::string kind;
  std::string cause;
  std::string effect;
  std::string user;
};

class Logbook {
 public:
  explicit Logbook(Database& store) : store_(store) {}

  // The capacity is stored, so it holds for every writer. Until it is first set, there is no limit.
  void set_capacity(int64_t entries);

  // Throws a DatabaseError if the note cannot be stored.
  void save(const Note& note);

  // Writes the note to the process's log, and saves it if the store works. Returns whether it was
  // saved.
  bool write(const Note& note);

  // A start that is saved without a stop before it enters an unclean stop first.
  static Note start_note(std::string cause);
  static Note stop_note(std::string cause);
  bool lacks_a_stop();

  // The first `most` entries after number `after` that lie between two times.
  std::vector<LogEntry> read(Utc from, Utc to, int64_t after, int64_t most);

 private:
  Database& store_;
};

// Writes a note for a program that may run beside the instrument. A store that is damaged gives
// only a warning, since access must be recoverable then too.
void write_to_logbook_of(const std::filesystem::path& data_folder, const Note& note);

}  // namespace sagitta
