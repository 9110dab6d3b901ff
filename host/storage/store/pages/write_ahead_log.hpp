// Reads SQLite's write-ahead log by its published format. SQLite takes the first frame that is
// wrong for the log's end, and so drops all later commits without a word.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>

namespace sagitta::pages {

constexpr size_t kPageBytes = 4096;  // SQLite's default, which every store has

struct WriteAheadLog {
  std::map<uint32_t, uint64_t> offsets;  // Of each page's newest committed content in the log
  bool is_damaged = false;               // SQLite would drop commits that were on the disk

  // A log that does not exist is empty.
  static WriteAheadLog of_store(const std::filesystem::path& store);
};

std::filesystem::path log_file_of(const std::filesystem::path& store);

}  // namespace sagitta::pages
