// The highest 150/180-cycle values of each two hours. They give any day's 99th percentile exactly,
// in a seventh of the room that all the values would take.
#pragma once

#include <map>
#include <optional>
#include <utility>

#include "host/measure/aggregation/highest_values.hpp"
#include "host/measure/aggregation/indices.hpp"
#include "host/measure/aggregation/interval.hpp"

namespace sagitta {

struct ShortTimeBlock {
  static constexpr std::chrono::hours kLength{2};
  static constexpr size_t kMostKept = 332;  // Over 1 % of a day's, at 15 % above nominal frequency

  Utc start;  // Of its first interval
  Utc end;    // Of its last, or the tick if that is earlier
  int64_t flagged = 0;
  std::map<std::string, HighestValues> highest{};  // Of unflagged intervals, by index code

  // Takes in a later part of the same two hours.
  void merge(const ShortTimeBlock& part);

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(start, end, flagged, highest);
  }
};

class ShortTimeCollector {
 public:
  explicit ShortTimeCollector(const Setup& setup) : indices_(short_time_indices(setup)) {}

  // Takes 150/180-cycle intervals, and returns a block once an interval falls beyond it.
  std::optional<ShortTimeBlock> add(const Interval& interval);

  // Returns the block in progress.
  std::optional<ShortTimeBlock> finish();

  // Returns what the block in progress has gained since the last call.
  std::optional<ShortTimeBlock> take_news() { return std::exchange(news_, std::nullopt); }

 private:
  std::vector<Index> indices_;
  std::optional<ShortTimeBlock> block_;
  std::optional<ShortTimeBlock> news_;
};

}  // namespace sagitta
