// Enters a source's losses in the logbook: the first within a second, and those that keep coming
// in sums that grow rarer, so that a bad cable does not fill the store.
#pragma once

#include <optional>

#include "host/base/note.hpp"
#include "host/formats/recording/flaws.hpp"

namespace sagitta::live {

class LossLog {
 public:
  // The samples of one gap are given up one by one, and belong in one entry.
  static constexpr std::chrono::seconds kGathering{1};
  static constexpr std::chrono::seconds kFirstPause{10};
  static constexpr std::chrono::seconds kLongestPause{3600};

  LossLog(std::string origin, const recording::FlawCounts& so_far)
      : origin_(std::move(origin)), noted_(so_far) {}

  // Returns the entry that is due at `now`, a time of the steady clock.
  std::optional<Note> update(const recording::FlawCounts& so_far, Duration now);

  // Returns an entry for whatever has had none.
  std::optional<Note> finish(const recording::FlawCounts& so_far);

 private:
  std::string origin_;
  recording::FlawCounts noted_;
  bool is_gathering_ = false;
  Duration pause_{};
  Duration next_{};
};

}  // namespace sagitta::live
