#include "host/outputs/iec104/journal.hpp"

#include <algorithm>
#include <utility>

#include "host/outputs/iec104/points.hpp"

namespace sagitta::iec104 {

Journal::Journal() {
  enter({Type::kEndOfInitialisation, Cause::kInitialised, {{0, {0}}}});
  for (uint32_t index = 0; index < kGridTypes.size(); ++index) {
    states_[kFirstEventPoint + index] = false;
  }
}

// Acknowledged entries stay a little, for a second centre that is slower.
void Journal::enter(Asdu unit) {
  constexpr uint64_t kMostAcknowledged = 500;
  entries_.push_back(std::move(unit));
  while (entries_.size() > kMostKept || first_unacknowledged_ > first_number_ + kMostAcknowledged) {
    entries_.pop_front();
    if (++first_number_ > first_unacknowledged_) {
      first_unacknowledged_ = first_number_;
      ++lost_;
    }
  }
}

void Journal::change(uint32_t address, bool is_on, Utc time) {
  if (std::exchange(states_[address], is_on) != is_on) {
    enter({Type::kTimedSinglePoint,
           Cause::kSpontaneous,
           {{address, with_time({is_on ? uint8_t{1} : uint8_t{0}}, time)}}});
  }
}

void Journal::set(uint32_t address, bool is_on, Utc time) {
  const std::scoped_lock lock(mutex_);
  change(address, is_on, time);
}

// The fourth input's dips and swells are not those of the supply.
void Journal::add(const Event& event) {
  const auto index =
      static_cast<uint32_t>(std::ranges::find(kGridTypes, event.type) - kGridTypes.begin());
  if (index == kGridTypes.size() || event.is_on_fourth_input()) {
    return;
  }
  const uint32_t address = kFirstEventPoint + index;
  const std::scoped_lock lock(mutex_);
  if (open_events_.emplace(event.id, address).second) {
    change(address, true, event.start);
  }
  if (event.open) {
    return;
  }
  open_events_.erase(event.id);
  const auto holds_it_on = [address](const auto& entry) {
    return entry.second == address;
  };
  change(address, std::ranges::any_of(open_events_, holds_it_on), event.end);
  const uint32_t figure = kFirstEventFigure + (2 * index);
  const uint8_t quality = event.has(kInfoDataMissing) || event.has(kInfoClipped) ? kNotTopical : 0;
  enter({Type::kTimedFloat,
         Cause::kSpontaneous,
         {{figure, with_time(float_element(event.magnitude, quality), event.start)},
          {figure + 1,
           with_time(float_element(to_seconds(event.end - event.start), quality), event.start)}}});
}

void Journal::end_open_events(Utc time) {
  const std::scoped_lock lock(mutex_);
  for (const auto& [id, address] : std::exchange(open_events_, {})) {
    change(address, false, time);
  }
}

std::optional<bool> Journal::state_of(uint32_t address) const {
  const std::scoped_lock lock(mutex_);
  const auto found = states_.find(address);
  return found != states_.end() ? std::optional(found->second) : std::nullopt;
}

std::optional<std::pair<uint64_t, Asdu>> Journal::entry_from(uint64_t number) const {
  const std::scoped_lock lock(mutex_);
  const uint64_t first = std::max(number, first_number_);
  if (first - first_number_ >= entries_.size()) {
    return std::nullopt;
  }
  return std::pair(first, entries_[first - first_number_]);
}

uint64_t Journal::first_unacknowledged() const {
  const std::scoped_lock lock(mutex_);
  return first_unacknowledged_;
}

void Journal::acknowledge(uint64_t number) {
  const std::scoped_lock lock(mutex_);
  first_unacknowledged_ = std::max(first_unacknowledged_, number + 1);
}

Journal::Counts Journal::counts() const {
  const std::scoped_lock lock(mutex_);
  return {first_number_ + entries_.size() - first_unacknowledged_, lost_};
}

void Journal::forget_waiting() {
  const std::scoped_lock lock(mutex_);
  first_unacknowledged_ = first_number_ + entries_.size();
}

}  // namespace sagitta::iec104
