// Reads a whole store to find damage in it.
#pragma once

#include <optional>

#include "host/storage/store/database.hpp"

namespace sagitta {

struct SelfTest {
  std::optional<std::string> damage;
  bool lacks_checksums = false;  // Some rows are from an earlier format
};

// Checks the structure, each index against its table, and each row against its checksum.
SelfTest test_store(Database& store);

// Gives the rows of an earlier format their checksums, a few at a time.
void add_missing_checksums(Database& store);

}  // namespace sagitta
