#include "host/storage/samples/ring.hpp"

#include <algorithm>

#include "host/base/input_error.hpp"
#include "host/storage/samples/segment_reader.hpp"

namespace sagitta::samples {
namespace {

namespace fs = std::filesystem;

// A segment that cannot be read gets no frames, and waits its turn to be deleted.
void find_length(Segment& segment, const fs::path& path, Ring::Use use) {
  constexpr int64_t kMostFrames = int64_t{120} * kFramesPerSecond;
  segment.frames = stated_frames(path);
  try {
    if (segment.frames == 0 || segment.frames > kMostFrames) {
      const SegmentReader::Extent extent = SegmentReader(path).measure();
      segment.frames = extent.frames;
      if (use == Ring::Use::kRecord && extent.frames > 0) {
        finish_at(path, extent);
      }
    }
  } catch (const InputError&) {
    segment.frames = 0;
  }
  std::error_code vanished;
  const uintmax_t bytes = fs::file_size(path, vanished);
  segment.bytes = vanished ? 0 : static_cast<int64_t>(bytes);
}

}  // namespace

Ring::Ring(fs::path folder, Use use) : folder_(std::move(folder)) {
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_, absent)) {
    if (std::optional<Segment> segment = Segment::named(entry.path().filename().string())) {
      find_length(*segment, entry.path(), use);
      segments_.push_back(*segment);
      bytes_ += segment->bytes;
      last_number_ = std::max(last_number_, segment->number);
    }
  }
  std::ranges::sort(segments_, {}, &Segment::number);
}

int64_t Ring::bytes() const {
  const std::scoped_lock lock(mutex_);
  return bytes_;
}

std::vector<Segment> Ring::between(Utc from, Utc to) const {
  const std::scoped_lock lock(mutex_);
  std::vector<Segment> found;
  std::ranges::copy_if(segments_, std::back_inserter(found), [&](const Segment& segment) {
    return segment.frames > 0 && segment.start < to && segment.end() > from;
  });
  return found;
}

std::vector<std::pair<Utc, Utc>> Ring::coverage(Utc from, Utc to) const {
  std::vector<Segment> found = between(from, to);
  std::ranges::sort(found, {}, &Segment::start);
  std::vector<std::pair<Utc, Utc>> times;
  for (const Segment& segment : found) {
    const Utc end = std::min(segment.end(), to);
    if (times.empty() || segment.start >= times.back().second + kFramePeriod) {
      times.emplace_back(std::max(segment.start, from), end);
    }
    times.back().second = std::max(times.back().second, end);
  }
  return times;
}

std::vector<Segment> Ring::closed_segments() const {
  const std::scoped_lock lock(mutex_);
  std::vector<Segment> closed;
  std::ranges::copy_if(segments_, std::back_inserter(closed), [this](const Segment& segment) {
    return !last_is_open_ || segment.number != last_number_;
  });
  return closed;
}

void Ring::drop_empty_end() {
  const std::scoped_lock lock(mutex_);
  if (!segments_.empty() && segments_.back().frames == 0) {
    bytes_ -= segments_.back().bytes;
    remove_files(segments_.back());
    segments_.pop_back();
  }
}

int64_t Ring::begin_segment() {
  const std::scoped_lock lock(mutex_);
  last_is_open_ = true;
  return ++last_number_;
}

void Ring::show(const Segment& open_segment) {
  const std::scoped_lock lock(mutex_);
  if (segments_.empty() || segments_.back().number != open_segment.number) {
    segments_.emplace_back();
  }
  bytes_ += open_segment.bytes - segments_.back().bytes;
  segments_.back() = open_segment;
}

void Ring::end_segment() {
  const std::scoped_lock lock(mutex_);
  last_is_open_ = false;
}

void Ring::remove_files(const Segment& segment) const {
  std::error_code absent;
  fs::remove(states_file_of(folder_ / segment.file_name()), absent);
  fs::remove(folder_ / segment.file_name(), absent);
}

// Deleting can be slow, and is done outside the lock.
void Ring::trim_to(double most_bytes) {
  std::unique_lock lock(mutex_);
  while (static_cast<double>(bytes_) > most_bytes && segments_.size() > (last_is_open_ ? 1 : 0)) {
    const Segment oldest = segments_.front();
    segments_.pop_front();
    bytes_ -= oldest.bytes;
    lock.unlock();
    remove_files(oldest);
    lock.lock();
  }
}

size_t Ring::erase(Utc from, Utc to) {
  std::vector<Segment> erased;
  std::unique_lock lock(mutex_);
  std::erase_if(segments_, [&](const Segment& segment) {
    const bool is_open = last_is_open_ && segment.number == last_number_;
    if (is_open || segment.start < from || segment.end() > to) {
      return false;
    }
    bytes_ -= segment.bytes;
    erased.push_back(segment);
    return true;
  });
  lock.unlock();
  for (const Segment& segment : erased) {
    remove_files(segment);
  }
  return erased.size();
}

}  // namespace sagitta::samples
