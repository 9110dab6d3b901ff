// The entries of one report control block, and how far its client has got in them.
#pragma once

#include <deque>
#include <map>
#include <vector>

#include "host/base/time.hpp"

namespace sagitta::iec61850 {

struct Entry {
  struct Value {
    uint8_t reasons = 0;
    std::string data;

    template <typename Archive>
    void serialize(Archive& archive) {
      archive(reasons, data);
    }
  };

  uint64_t id = 0;
  Utc time{};
  std::map<uint32_t, Value> values{};  // The values, by their places in the data set
  bool follows_loss = false;           // A kill may have lost entries just before this one

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(id, time, values, follows_loss);
  }
};

class ReportBuffer {
 public:
  static constexpr size_t kCapacity = 256 << 10;  // In bytes; the newest entry always fits

  // Ids count up from the time of the start, so that none is used twice.
  ReportBuffer();

  void add(Entry entry);
  void clear();

  // Returns the next entry, or null if all have been taken. `has_overflowed` tells whether entries
  // before it were lost.
  const Entry* take(bool& has_overflowed);

  // Goes on after the entry with this id, or from the oldest if the id is 0. Returns false if the
  // id is unknown.
  bool resume_after(uint64_t id);

  // These give the id and time of the newest entry, and of the entry that was taken last.
  const Entry& newest() const { return entries_.empty() ? last_taken_ : entries_.back(); }
  const Entry& last_taken() const { return last_taken_; }

  struct Saved {
    uint64_t cleared_id = 0;
    uint64_t dropped_id = 0;
    uint64_t next_id = 0;
    uint64_t end_id = 0;
    bool may_lack_latest = false;
    std::vector<Entry> entries{};

    template <typename Archive>
    void serialize(Archive& archive) {
      archive(cleared_id, dropped_id, next_id, end_id, may_lack_latest, entries);
    }
  };

  // The news are the entries since the last save that no client has taken.
  enum class Extent : uint8_t { kNews, kAll, kAllAtStop };
  Saved save(Extent extent);

  // Takes a save of all, and then the news that followed it.
  void restore(Saved saved);

 private:
  void keep(Entry entry);
  void drop_before(uint64_t id);

  std::deque<Entry> entries_;
  size_t bytes_ = 0;
  uint64_t end_id_;
  uint64_t cleared_id_;      // The first id since the buffer was last emptied
  uint64_t next_id_;         // The id of the next entry to take
  uint64_t dropped_id_ = 0;  // Entries before this id have been pushed out
  uint64_t saved_id_ = 0;    // Entries before this id have been saved
  bool has_lost_latest_ = false;
  Entry last_taken_;
};

}  // namespace sagitta::iec61850
