// The files of a data folder that clients may see: those under rec/.
//
// A path is followed one name at a time and never through a link, so nothing outside can be
// reached. Files with a second hard link are left out, since that link could be in private/.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "host/base/descriptor.hpp"
#include "host/base/text_source.hpp"
#include "host/base/time.hpp"

namespace sagitta {

constexpr const char* kRecordsFolder = "rec";

// The stamp in "North_20260101T000000Z_000001.pqd", or in "20260101T000000Z.sqlite-wal".
std::optional<Utc> time_in_name(const std::string& name);

// Paths are relative to the data folder. A path with ".." throws an InputError.
class PublicFiles {
 public:
  struct Entry {
    std::string name;  // A folder's name ends with a slash
    uint64_t bytes = 0;

    bool is_folder() const { return name.ends_with('/'); }
  };

  explicit PublicFiles(std::filesystem::path data_folder) : root_(std::move(data_folder)) {}

  // Lists a folder's entries by name, or returns nothing if there is no such folder. `filter` takes
  // the shell's wildcards.
  std::optional<std::vector<Entry>> list(const std::string& folder,
                                         const std::string& filter = "*") const;

  // Returns null if there is no such file.
  std::unique_ptr<Descriptor> open(const std::string& path) const;

  struct Content {
    uint64_t bytes;
    TextSource pieces;
  };

  // Empty if there is no such file.
  std::optional<Content> read(const std::string& path) const;

  // Returns false if there is no such file.
  bool remove(const std::string& path) const;

  // The path without its empty and "." parts.
  static std::filesystem::path plain_path(const std::string& path);

 private:
  std::unique_ptr<Descriptor> open_folder(const std::filesystem::path& folder) const;

  std::filesystem::path root_;
};

}  // namespace sagitta
