#include "host/logbook/logbook.hpp"

#include <spdlog/spdlog.h>

#include <array>

#include "host/base/system_clock.hpp"

namespace sagitta {
namespace {

struct Level {
  std::string_view name;
  spdlog::level::level_enum log_level;
};

constexpr std::array<Level, 3> kLevels{{{"info", spdlog::level::info},
                                        {"warning", spdlog::level::warn},
                                        {"error", spdlog::level::err}}};

}  // namespace

void Logbook::write(Severity severity, std::string_view kind, std::string_view cause,
                    std::string_view effect) {
  const Level& level = kLevels.at(static_cast<size_t>(severity));
  spdlog::log(level.log_level, "{}: {}; {}", kind, cause, effect);

  Transaction transaction(store_);
  store_.run("INSERT INTO logbook (time, severity, kind, cause, effect) VALUES (?, ?, ?, ?, ?)",
             wall_clock(), level.name, kind, cause, effect);
  store_.run("DELETE FROM logbook WHERE number <= last_insert_rowid() - ?", capacity_);
  transaction.commit();
}

void Logbook::note_start(std::string_view cause) {
  Transaction transaction(store_);
  if (store_.query("SELECT 1 FROM state WHERE name = 'running'").step()) {
    write(Severity::kWarning, "unclean stop", "the last run ended by a crash or a loss of power",
          "the interval in progress was lost");
  }
  store_.run("REPLACE INTO state VALUES ('running', '')");
  write(Severity::kInfo, "start", cause, "measuring");
  transaction.commit();
}

void Logbook::note_stop(std::string_view cause) {
  Transaction transaction(store_);
  store_.run("DELETE FROM state WHERE name = 'running'");
  write(Severity::kInfo, "stop", cause, "not measuring");
  transaction.commit();
}

std::vector<LogEntry> Logbook::read(Utc from, Utc to, int64_t after, int64_t most) {
  Statement row = store_.query(
      "SELECT number, time, severity, kind, cause, effect FROM logbook"
      " WHERE number > ? AND time BETWEEN ? AND ? ORDER BY number LIMIT ?",
      after, from, to, most);
  std::vector<LogEntry> entries;
  while (row.step()) {
    entries.push_back(
        {row.integer(0), row.time(1), row.text(2), row.text(3), row.text(4), row.text(5)});
  }
  return entries;
}

}  // namespace sagitta
