// A report of something that happened to the instrument itself, on its way to the logbook.
#pragma once

#include <string>
#include <string_view>

#include "host/base/system_clock.hpp"

namespace sagitta {

enum class Severity : uint8_t { kInfo, kWarning, kError };

// "info", "warning" or "error".
std::string_view severity_name(Severity severity);

struct Note {
  Severity severity = Severity::kInfo;
  std::string kind;
  std::string cause;
  std::string effect;
  std::string user{};       // Who caused it; empty if the instrument acted by itself
  Utc time = wall_clock();  // The computer's time, also while an old signal is replayed

  // Writes the note to the process's log.
  void announce() const;
};

}  // namespace sagitta
