#pragma once

#include "host/storage/logbook/logbook.hpp"

namespace sagitta {

// The entry in whole sentences, for people. Programs read its kind, cause and effect.
std::string sentence_of(const LogEntry& entry);

}  // namespace sagitta
