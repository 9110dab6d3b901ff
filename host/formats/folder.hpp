// Finds the recordings in a folder, its subfolders and the archives in them.
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

namespace sagitta::recording {

struct FolderEntry {
  std::string name;  // From the folder on; for a part, also which one it is
  std::filesystem::path path;
  std::optional<size_t> part{};
  std::string error{};  // Why it cannot even be tried
};

struct FolderListing {
  static constexpr size_t kMostFiles = 200'000;

  std::vector<FolderEntry> recordings;  // In the order of their paths
  std::vector<std::string> skipped;     // Files that are neither a recording nor part of one
};

// All files but hidden ones, in the order of their paths. A folder that cannot be read is among
// them, so that it is reported. Links to folders are not followed. `leave_out` is a folder that
// results go to, or empty.
std::vector<std::filesystem::path> files_in(const std::filesystem::path& folder,
                                            const std::filesystem::path& leave_out);

FolderListing list_recordings(const std::filesystem::path& folder,
                              const std::filesystem::path& leave_out);

}  // namespace sagitta::recording
