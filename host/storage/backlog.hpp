// What the store could not take, until it can. The entries lie in memory, and also in a file whose
// room is reserved in advance, so that they outlast a stop on a full disk.
#pragma once

#include <deque>
#include <filesystem>
#include <optional>

#include "host/base/descriptor.hpp"

namespace sagitta {

// Why the store fails, and how many results found no room in the backlog either.
struct StoreFailure {
  std::string cause;
  int64_t lost_results = 0;
  int64_t lost_events = 0;  // These two are among the results
  int64_t lost_waveforms = 0;

  std::string describe_loss() const;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(cause, lost_results, lost_events, lost_waveforms);
  }
};

class StoreBacklog {
 public:
  static constexpr size_t kFileBytes = size_t{8} << 20;

  // The last quarter of the room is kept for what is essential.
  enum class Rank : uint8_t { kBulky, kEssential };

  // Takes up what the file holds. With an empty path the backlog is in memory alone.
  explicit StoreBacklog(const std::filesystem::path& file);

  // Whether the file was not as it had been written.
  bool was_damaged() const { return was_damaged_; }

  const std::deque<std::string>& entries() const { return entries_; }
  const std::optional<StoreFailure>& failure() const { return failure_; }

  // Whether the file holds all that the memory does.
  bool is_on_disk() const { return is_on_disk_; }

  // Returns false if there is no room.
  bool add(std::string entry, Rank rank);
  void remove_first();
  void set_failure(std::optional<StoreFailure> failure);

  // Returns once the file will outlast a power cut. Entries do that as soon as they are added.
  void sync();

 private:
  bool read_file();
  void write_at(uint64_t offset, std::string_view bytes);
  void write_header();
  void rewrite_file();

  Descriptor file_;
  std::deque<std::string> entries_;
  std::optional<StoreFailure> failure_;
  uint64_t first_;  // These two are offsets in the file
  uint64_t end_;
  bool was_damaged_ = false;
  bool is_on_disk_ = true;
};

}  // namespace sagitta
