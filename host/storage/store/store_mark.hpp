// A small file beside the store that says how far the store had come. SQLite cannot know that its
// file was emptied, or that the end of its log was cut off; the mark shows it.
#pragma once

#include <filesystem>

#include "host/storage/store/database.hpp"

namespace sagitta {

constexpr std::string_view kStoreMarkFile = "mark";

// Call it after a commit. The file is not synced, since a mark that lags behind does no harm.
void write_store_mark(Database& store, const std::filesystem::path& data_folder);

enum class MarkFinding : uint8_t { kNoMark, kMarkIsDamaged, kStoreIsBehind, kStoreIsUpToDate };

MarkFinding compare_with_mark(Database& store, const std::filesystem::path& data_folder);

}  // namespace sagitta
