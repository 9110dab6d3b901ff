#include "host/runtime/status.hpp"

#include "host/base/system_clock.hpp"
#include "host/measure/events/event.hpp"

namespace sagitta {
namespace {

using namespace std::chrono_literals;

constexpr Duration kLongestSilence = 5s;
constexpr Duration kRestartDelay = 200ms;

template <typename Key>
bool set_cause(std::map<Key, std::string>& faults, const Key& key,
               const std::optional<std::string>& cause) {
  return cause ? faults.insert_or_assign(key, *cause).second : faults.erase(key) > 0;
}

}  // namespace

// A counter that first appears at 1 would show no increase.
Status::Status() : started_(steady_clock()), now_seen_(started_) {
  for (const std::string_view type : {kDip, kSwell, kInterruption, kRvc, kTransient}) {
    state_.ended_events.emplace(type, 0);
  }
}

void Status::count_event(const std::string& type) {
  const std::scoped_lock lock(mutex_);
  ++state_.ended_events[type];
}

InstrumentState Status::snapshot() const {
  const std::scoped_lock lock(mutex_);
  InstrumentState copy = state_;
  const Duration silence = steady_clock() - now_seen_;
  copy.now += silence;
  copy.is_measuring = !copy.signal_end && silence < kLongestSilence;
  copy.uptime = steady_clock() - started_;
  return copy;
}

void Status::show_source(const live::SourceState& source) {
  const std::scoped_lock lock(mutex_);
  state_.source = source;
}

void Status::show_setup(const Setup& setup) {
  auto copy = std::make_shared<const Setup>(setup);
  const std::scoped_lock lock(mutex_);
  state_.setup = std::move(copy);
  state_.far_from_nominal_since.reset();
  state_.now = setup.start - (steady_clock() - now_seen_);
}

void Status::show_window(const Window& window, bool is_synchronised) {
  if (!window.complete) {
    return;
  }
  auto copy = std::make_shared<const Window>(window);
  const std::scoped_lock lock(mutex_);
  state_.window = std::move(copy);
  const bool is_far = state_.setup != nullptr && lane_far_from_nominal(window, *state_.setup);
  state_.far_from_nominal_since =
      is_far ? std::optional(state_.far_from_nominal_since.value_or(window.start)) : std::nullopt;
  state_.is_synchronised = is_synchronised;
  state_.now = window.end;
  now_seen_ = steady_clock();
}

void Status::show_clock(const ClockState& clock) {
  const std::scoped_lock lock(mutex_);
  state_.clock = clock;
}

void Status::show_storage(const DataFolder::Usage& usage) {
  const std::scoped_lock lock(mutex_);
  state_.storage = usage;
}

void Status::show_end_of_signal(Utc end) {
  const std::scoped_lock lock(mutex_);
  state_.signal_end = end;
}

bool Status::set_fault(Fault fault, const std::optional<std::string>& cause) {
  const std::scoped_lock lock(mutex_);
  return set_cause(state_.faults, fault, cause);
}

bool Status::set_output_fault(const std::string& key, const std::optional<std::string>& cause) {
  const std::scoped_lock lock(mutex_);
  return set_cause(state_.output_faults, key, cause);
}

void Status::request_restart(Restart restart) {
  const std::scoped_lock lock(mutex_);
  if (!restart_.store_is_damaged) {
    restart_ = std::move(restart);
  }
  if (!wants_restart_) {
    restart_at_ = steady_clock() + kRestartDelay;
    wants_restart_ = true;
  }
}

std::optional<Restart> Status::due_restart() const {
  if (!wants_restart_) {
    return std::nullopt;
  }
  const std::scoped_lock lock(mutex_);
  return steady_clock() >= restart_at_ ? std::optional(restart_) : std::nullopt;
}

}  // namespace sagitta
