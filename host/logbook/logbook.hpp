// What happened to the instrument itself. It lives in the store and keeps the newest entries.
#pragma once

#include <string>
#include <vector>

#include "host/store/database.hpp"

namespace sagitta {

enum class Severity : uint8_t { kInfo, kWarning, kError };

struct LogEntry {
  int64_t number;
  Utc time;  // By the system clock, whatever the time of a replayed signal
  std::string severity;
  std::string kind;
  std::string cause;
  std::string effect;
};

class Logbook {
 public:
  static constexpr int64_t kDefaultCapacity = 10000;

  explicit Logbook(Database& store, int64_t capacity = kDefaultCapacity)
      : store_(store), capacity_(capacity) {}

  // Also goes to the process's log.
  void write(Severity severity, std::string_view kind, std::string_view cause,
             std::string_view effect);

  // A start without a stop before it is entered as an unclean stop.
  void note_start(std::string_view cause);
  void note_stop(std::string_view cause);

  // The first `most` entries after number `after` that lie between two times.
  std::vector<LogEntry> read(Utc from, Utc to, int64_t after, int64_t most);

 private:
  Database& store_;
  int64_t capacity_;
};

}  // namespace sagitta
