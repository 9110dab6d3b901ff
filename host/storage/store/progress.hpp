// Work in progress, such as the interval being gathered, which the next start goes on with. Each
// kind has a name, and is one packed piece or a journal of them.
#pragma once

#include <vector>

#include "host/storage/store/database.hpp"

namespace sagitta {

struct ProgressPiece {
  std::string name;  // It ends in a version of the content, since a later program may change that
  std::string content;
  int64_t most_kept = 1;  // The oldest pieces of this name go beyond that

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(name, content, most_kept);
  }
};

// A single piece that equals the stored one is not written again.
void save_progress(Database& store, const ProgressPiece& piece);

// Returns the pieces' contents, the oldest first.
std::vector<std::string> load_progress(Database& store, std::string_view name);

// `pattern` is a name, or a GLOB of names.
void erase_progress(Database& store, std::string_view pattern);

}  // namespace sagitta
