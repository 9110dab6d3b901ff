#pragma once

#include <filesystem>
#include <optional>

#include "host/store/database.hpp"

namespace sagitta {

// The folder of one running instrument. It is created if need be, and locked against a second one.
class DataFolder {
 public:
  explicit DataFolder(const std::filesystem::path& path);
  DataFolder(const DataFolder&) = delete;
  DataFolder& operator=(const DataFolder&) = delete;
  ~DataFolder();

  const std::filesystem::path& path() const { return path_; }

  // The share that its files take of their room: `quota` bytes, or less if the file system has no
  // more to give.
  double share_used(std::optional<double> quota) const;

  // A connection of its own, for one thread.
  Database connect() const;

 private:
  std::filesystem::path path_;
  int lock_;
};

}  // namespace sagitta
