#include "host/outputs/iec61850/mapping/change_queue.hpp"

#include <algorithm>
#include <utility>

namespace sagitta::iec61850 {
namespace {

// They are taken as they come, unless the disk holds that up.
constexpr size_t kMostIntervals = 64;
constexpr size_t kMostOfOtherKinds = 1024;

constexpr std::array kShownTypes{kDip,           kSwell,          kInterruption,
                                 kOverfrequency, kUnderfrequency, kOverUnbalance};

struct Player {
  Inputs& inputs;
  const std::function<void(Feed)>& tell;

  void tell_state(Utc time) const {
    inputs.moment = time;
    tell(Feed::kState);
  }

  // The events that the last run left open will not be heard of again.
  void operator()(const RunStart& start) const {
    inputs.open_events.clear();
    tell_state(start.time);
  }

  void operator()(Interval& interval) const {
    const Period period = interval.period;
    inputs.moment = interval.end;
    inputs.intervals[period] = std::move(interval);
    tell(static_cast<Feed>(period));
  }

  // An event that comes only once it has ended gives both its edges.
  void operator()(const Event& event) const {
    if (inputs.open_events.emplace(event.id, event.type).second) {
      tell_state(event.start);
    }
    if (!event.open) {
      inputs.open_events.erase(event.id);
      if (event.type == kDip || event.type == kSwell) {
        inputs.last_variation = event;
      }
      tell_state(event.end);
    }
  }

  void operator()(const InputLevels& change) const {
    inputs.input_levels = change.levels;
    tell_state(change.time);
  }

  void operator()(const RecordMade& record) const {
    inputs.record_is_made = false;
    tell_state(record.time);
    inputs.record_is_made = true;
    inputs.record_number = record.number;
    tell_state(record.time);
  }
};

}  // namespace

void ChangeQueue::add(Change change) {
  if (auto* event = std::get_if<Event>(&change)) {
    if (std::ranges::count(kShownTypes, event->type) == 0 || event->is_on_fourth_input()) {
      return;
    }
    event->traces.clear();
  }
  const size_t kind = change.index();
  const size_t most = std::holds_alternative<Interval>(change) ? kMostIntervals : kMostOfOtherKinds;
  const std::scoped_lock lock(mutex_);
  if (counts_.at(kind) == most) {
    waiting_.erase(std::ranges::find(waiting_, kind, &Change::index));
  } else {
    ++counts_.at(kind);
  }
  waiting_.push_back(std::move(change));
  added_.notify_one();
}

void ChangeQueue::wait_for_a_change(Duration longest) {
  std::unique_lock lock(mutex_);
  added_.wait_for(lock, longest, [this] { return !waiting_.empty(); });
}

void ChangeQueue::apply(Inputs& inputs, const std::function<void(Feed)>& tell) {
  std::unique_lock lock(mutex_);
  std::deque<Change> taken = std::exchange(waiting_, {});
  counts_ = {};
  lock.unlock();
  for (Change& change : taken) {
    std::visit(Player{inputs, tell}, change);
  }
}

}  // namespace sagitta::iec61850
