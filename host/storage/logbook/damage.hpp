// Damage in the data folder. It raises the alarm, also across restarts, until someone has seen it.
#pragma once

#include <optional>

#include "host/storage/store/database.hpp"

namespace sagitta {

struct Damage {
  std::string cause;
  std::string remedy;  // What the instrument did about it, and the way back
  std::string kind = "file damaged";
};

// Enters the damage in the logbook and among the causes of the alarm, unless it is among those.
// If the store cannot be written, which has an alarm of its own, it goes to the process's log.
void report_damage(Database& store, const Damage& damage);

// Describes the latest damage that nobody has acknowledged.
std::optional<std::string> unacknowledged_damage(Database& store);
void acknowledge_damage(Database& store);

}  // namespace sagitta
