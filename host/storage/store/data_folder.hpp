#pragma once

#include <filesystem>
#include <optional>

#include "host/storage/store/database.hpp"

namespace sagitta {

// The folder of one running instrument. The constructor creates the folder if need be, and locks it
// against a second instrument.
class DataFolder {
 public:
  explicit DataFolder(const std::filesystem::path& path);
  DataFolder(const DataFolder&) = delete;
  DataFolder& operator=(const DataFolder&) = delete;
  ~DataFolder();

  const std::filesystem::path& path() const { return path_; }

  static constexpr std::string_view kStoreFile = "sagitta.sqlite";
  static std::filesystem::path store_in(const std::filesystem::path& folder);

  // Throws an InputError unless an instrument has run in the folder.
  static void require_store_in(const std::filesystem::path& folder);

  // Where a backup is unpacked. What lies there counts as free room, so nothing is deleted for it.
  static std::filesystem::path restore_in(const std::filesystem::path& folder) {
    return folder / "restoring";
  }

  static std::filesystem::path samples_in(const std::filesystem::path& folder) {
    return folder / "samples";
  }

  // The backlog's room is reserved for good, and counts neither as used nor as free.
  static std::filesystem::path backlog_in(const std::filesystem::path& folder) {
    return folder / "backlog";
  }

  struct Usage {
    double bytes = 0;
    double room = 1;

    double share() const { return bytes / room; }
  };

  // The room is `quota` bytes, or less if the file system has no more to give. `reusable` bytes of
  // the folder's files count as free, and so do the `sample_bytes` of the continuous recording.
  Usage usage(std::optional<double> quota, double reusable, double sample_bytes = 0) const;

  // Moves the store into damaged/, and returns its path there. No connection may be open.
  std::filesystem::path set_store_aside() const;
  std::filesystem::path folder_of_damaged() const { return path_ / "damaged"; }

  // Holds back a little space, since a store cannot even be opened on a full disk.
  void keep_reserve() const;
  void release_reserve() const;
  bool has_damaged_reserve() const;

  // Opens a new connection to the store, for one thread.
  Database connect() const;

 private:
  std::filesystem::path path_;
  int lock_;
};

}  // namespace sagitta
