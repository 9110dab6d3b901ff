// The index of the segments in a folder. The index is read from the segments' names and headers, so
// no crash can leave it at odds with them.
#pragma once

#include <deque>
#include <mutex>

#include "host/storage/samples/segment.hpp"

namespace sagitta::samples {

// Any thread may use a ring.
class Ring {
 public:
  // Only the process that records may finish the segments that a crash left open.
  enum class Use : uint8_t { kRead, kRecord };

  Ring(std::filesystem::path folder, Use use);

  const std::filesystem::path& folder() const { return folder_; }
  int64_t bytes() const;

  // The segments that overlap these times, in the order of recording.
  std::vector<Segment> between(Utc from, Utc to) const;

  // The spans of time that have samples, in order and without overlap.
  std::vector<std::pair<Utc, Utc>> coverage(Utc from, Utc to) const;

  // All but the one that is being written, also those that have no frames.
  std::vector<Segment> closed_segments() const;

  // Deletes the newest segment if it has no frames, as a crash or a full disk leaves it.
  void drop_empty_end();

  int64_t begin_segment();
  void show(const Segment& open_segment);
  void end_segment();

  // Both spare the open segment. erase() deletes the segments that lie wholly between the times,
  // and returns their number.
  void trim_to(double most_bytes);
  size_t erase(Utc from, Utc to);

 private:
  void remove_files(const Segment& segment) const;

  std::filesystem::path folder_;
  mutable std::mutex mutex_;
  std::deque<Segment> segments_;
  int64_t bytes_ = 0;
  int64_t last_number_ = 0;
  bool last_is_open_ = false;
};

}  // namespace sagitta::samples
