#include "host/outputs/iec61850/mapping/report_buffer.hpp"

#include <algorithm>
#include <utility>

#include "host/base/system_clock.hpp"

namespace sagitta::iec61850 {
namespace {

// A clock that was set back must not lead to ids that a killed run has used.
constexpr uint64_t kMostIdsUnsaved = uint64_t{1} << 24;

// An entry's size includes an estimate of what its containers take.
size_t size_of(const Entry& entry) {
  constexpr size_t kOverhead = 80;
  size_t bytes = kOverhead;
  for (const auto& [member, value] : entry.values) {
    bytes += kOverhead + value.data.size();
  }
  return bytes;
}

}  // namespace

ReportBuffer::ReportBuffer()
    : end_id_(wall_clock().time_since_epoch().count()), cleared_id_(end_id_), next_id_(end_id_) {}

void ReportBuffer::add(Entry entry) {
  entry.id = end_id_++;
  entry.follows_loss = std::exchange(has_lost_latest_, false);
  keep(std::move(entry));
}

void ReportBuffer::keep(Entry entry) {
  bytes_ += size_of(entries_.emplace_back(std::move(entry)));
  while (bytes_ > kCapacity && entries_.size() > 1) {
    drop_before(entries_.front().id + 1);
  }
}

void ReportBuffer::drop_before(uint64_t id) {
  for (; !entries_.empty() && entries_.front().id < id; entries_.pop_front()) {
    bytes_ -= size_of(entries_.front());
  }
  dropped_id_ = std::max(dropped_id_, id);
}

void ReportBuffer::clear() {
  entries_.clear();
  bytes_ = 0;
  cleared_id_ = next_id_ = end_id_;
  has_lost_latest_ = false;
  last_taken_ = {};
}

const Entry* ReportBuffer::take(bool& has_overflowed) {
  const auto entry = std::ranges::lower_bound(entries_, next_id_, {}, &Entry::id);
  if (entry == entries_.end()) {
    return nullptr;
  }
  has_overflowed = next_id_ < dropped_id_ || entry->follows_loss;
  next_id_ = entry->id + 1;
  last_taken_ = {entry->id, entry->time};
  return &*entry;
}

ReportBuffer::Saved ReportBuffer::save(Extent extent) {
  const uint64_t first = extent == Extent::kNews ? std::max(saved_id_, next_id_) : 0;
  Saved saved{cleared_id_, first > saved_id_ ? std::max(first, dropped_id_) : dropped_id_, next_id_,
              end_id_, has_lost_latest_ || extent != Extent::kAllAtStop};
  saved.entries.assign(std::ranges::lower_bound(entries_, first, {}, &Entry::id), entries_.end());
  saved_id_ = end_id_;
  return saved;
}

// After a kill, a client may know later ids than those that were saved. New ids lie beyond them,
// since they count from the time of this start.
void ReportBuffer::restore(Saved saved) {
  drop_before(std::max(saved.cleared_id, saved.dropped_id));
  for (Entry& entry : saved.entries) {
    keep(std::move(entry));
  }
  cleared_id_ = saved.cleared_id;
  next_id_ = saved.next_id;
  end_id_ = std::max(end_id_, saved.end_id + kMostIdsUnsaved);
  has_lost_latest_ = saved.may_lack_latest;
}

// An entry that has been pushed out still counts as known, and resuming after it gives an overflow.
bool ReportBuffer::resume_after(uint64_t id) {
  if (id != 0 && (id < cleared_id_ || id >= end_id_)) {
    return false;
  }
  next_id_ = id == 0 ? cleared_id_ : id + 1;
  return true;
}

}  // namespace sagitta::iec61850
