#include "host/base/crypto/throttle.hpp"

#include <algorithm>

namespace sagitta {
namespace {

using namespace std::chrono_literals;

constexpr int kFreeFailures = 3;
constexpr Duration kFirstPause = 250ms;
constexpr int kMostDoublings = 4;
constexpr Duration kFailureLifetime = 15min;
constexpr size_t kMostRecords = 4096;

// Both limits leave some of the server's connections free for other clients.
constexpr size_t kMostWaiting = 56;
constexpr size_t kMostWaitingAfterFailures = 8;

// Each client has these places whatever the others do.
constexpr size_t kPlacesOfEach = 2;

}  // namespace

std::optional<Throttle::Turn> Throttle::admit(const Key& key, Duration now) {
  const std::scoped_lock lock(mutex_);
  std::erase_if(waiting_, [](const auto& entry) { return entry.second.expired(); });
  std::erase_if(records_, [now](const auto& entry) {
    return now - entry.second.last_failure > kFailureLifetime;
  });

  const auto first_of_client = records_.lower_bound({key.first, ""});
  const bool has_failed =
      first_of_client != records_.end() && first_of_client->first.first == key.first;
  const size_t own = waiting_.count(key.first);
  if ((waiting_.size() >= kMostWaiting && own >= kPlacesOfEach) ||
      (has_failed && own >= kMostWaitingAfterFailures)) {
    return std::nullopt;
  }
  Turn turn{Duration::zero(), std::make_shared<char>()};
  waiting_.emplace(key.first, turn.place);
  if (const auto found = records_.find(key);
      found != records_.end() && found->second.failures >= kFreeFailures) {
    Record& record = found->second;
    const Duration pause =
        kFirstPause * (1 << std::min(record.failures - kFreeFailures, kMostDoublings));
    record.next_turn = std::max(now, std::max(record.next_turn, record.last_failure) + pause);
    turn.wait = record.next_turn - now;
  }
  return turn;
}

void Throttle::note_failure(const Key& key, Duration now) {
  const std::scoped_lock lock(mutex_);
  if (records_.size() >= kMostRecords && !records_.contains(key)) {
    // The record with the fewest failures goes, so that a flood of names cannot wipe out a long run
    // of failures.
    records_.erase(std::ranges::min_element(
        records_, {}, [](const auto& entry) { return entry.second.failures; }));
  }
  Record& record = records_[key];
  record.failures = std::min(record.failures + 1, kFreeFailures + kMostDoublings);
  record.last_failure = now;
}

void Throttle::note_success(const Key& key) {
  const std::scoped_lock lock(mutex_);
  records_.erase(key);
}

}  // namespace sagitta
