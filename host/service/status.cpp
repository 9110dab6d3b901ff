#include "host/service/status.hpp"

#include "host/base/system_clock.hpp"

namespace sagitta {
namespace {

using namespace std::chrono_literals;

constexpr Duration kLongestSilence = 5s;
constexpr Duration kRestartDelay = 200ms;

}  // namespace

Status::Status() : started_(steady_clock()), now_seen_(started_) {}

Status::Snapshot Status::snapshot() const {
  const std::scoped_lock lock(mutex_);
  Snapshot copy = state_;
  const Duration silence = steady_clock() - now_seen_;
  copy.now += silence;
  copy.is_measuring = !copy.signal_has_ended && silence < kLongestSilence;
  copy.uptime = steady_clock() - started_;
  return copy;
}

void Status::show_setup(const Setup& setup) {
  auto copy = std::make_shared<const Setup>(setup);
  const std::scoped_lock lock(mutex_);
  state_.setup = std::move(copy);
  state_.now = setup.start - (steady_clock() - now_seen_);
}

void Status::show_window(const Window& window, bool is_synchronised) {
  if (!window.complete) {
    return;
  }
  auto copy = std::make_shared<const Window>(window);
  const std::scoped_lock lock(mutex_);
  state_.window = std::move(copy);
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

void Status::show_end_of_signal() {
  const std::scoped_lock lock(mutex_);
  state_.signal_has_ended = true;
}

bool Status::set_fault(Fault fault, const std::optional<std::string>& cause) {
  const std::scoped_lock lock(mutex_);
  return cause ? state_.faults.insert_or_assign(fault, *cause).second
               : state_.faults.erase(fault) > 0;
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
