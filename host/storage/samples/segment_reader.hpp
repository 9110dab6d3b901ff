#pragma once

#include <memory>
#include <span>
#include <stop_token>

#include "host/storage/samples/segment.hpp"

namespace sagitta::samples {

// Reads a segment, also one that is still being written or was never finished.
class SegmentReader {
 public:
  // Throws an InputError if the file is gone or its header is damaged.
  explicit SegmentReader(const std::filesystem::path& path);
  ~SegmentReader();

  const Description& description() const;

  // Frames that are damaged, or past the end, keep the counts that they had in `frames`.
  void read(int64_t first, std::span<Frame> frames);

  struct Extent {
    int64_t frames = 0;
    int64_t bytes = 0;
    bool has_damage = false;
  };

  // Decodes the segment to find its extent up to the last undamaged FLAC frame.
  Extent measure(const std::stop_token& stop = {});

 private:
  struct Decoder;
  std::unique_ptr<Decoder> decoder_;
};

// The number of frames that the header states, which is 0 unless the segment was finished.
int64_t stated_frames(const std::filesystem::path& path);

// Decodes a closed segment, and reads its states. A file that has gone is not damaged.
bool is_damaged(const std::filesystem::path& path, const std::stop_token& stop);

// Cuts off what follows the extent and writes its length into the header, so that any player takes
// the file.
void finish_at(const std::filesystem::path& path, SegmentReader::Extent extent);

}  // namespace sagitta::samples
