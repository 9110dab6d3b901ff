// The PQDIF files of a time, also those that have been pushed and deleted.
#pragma once

#include "host/storage/store/data_folder.hpp"

namespace sagitta {

struct FileRecord {
  std::string name;
  std::optional<Utc> start{};  // A file that the store does not know may lack these two
  std::optional<Utc> end{};
  std::optional<uint64_t> bytes{};  // Empty if it is no longer in rec/
  std::optional<Utc> pushed{};
  std::optional<Utc> deleted{};
};

// The files with results between the two times, and those in rec/ whose time is unknown, the oldest
// first. Throws an InputError if they are too many.
std::vector<FileRecord> file_history(const DataFolder& folder, Database& store, Utc from, Utc to);

}  // namespace sagitta
