#include "host/live/loss_log.hpp"

#include <algorithm>
#include <utility>

namespace sagitta::live {

std::optional<Note> LossLog::update(const recording::FlawCounts& so_far, Duration now) {
  if (now < next_) {
    return std::nullopt;
  }
  if (pause_ == Duration::zero() && !is_gathering_ && so_far.since(noted_).cost_samples()) {
    is_gathering_ = true;
    next_ = now + kGathering;
    return std::nullopt;
  }
  is_gathering_ = false;
  std::optional<Note> note = finish(so_far);
  pause_ = note ? std::clamp<Duration>(2 * pause_, kFirstPause, kLongestPause) : Duration::zero();
  next_ = now + pause_;
  return note;
}

std::optional<Note> LossLog::finish(const recording::FlawCounts& so_far) {
  const recording::FlawCounts fresh = so_far.since(std::exchange(noted_, so_far));
  if (!fresh.cost_samples()) {
    return std::nullopt;
  }
  return Note{Severity::kError, "data lost", origin_ + ": " + fresh.describe(),
              "nothing is judged in the gaps, and their intervals are flagged"};
}

}  // namespace sagitta::live
