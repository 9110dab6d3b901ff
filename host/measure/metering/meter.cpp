#include "host/measure/metering/meter.hpp"

#include <algorithm>

#include "host/fabric/stamps.hpp"
#include "host/measure/metering/tracked.hpp"

namespace sagitta {
namespace {

size_t subject_of(size_t quantity) {
  return static_cast<size_t>(catalogue()[quantity].meaning.subject);
}

}  // namespace

Meter::Meter(const Counters& counters, Extremes extremes) : running_(counters) {
  state_.counters = counters;
  state_.extremes = std::move(extremes);
  for (size_t subject = 0; subject < kAveragingKeys.size(); ++subject) {
    std::vector<size_t> quantities = tracked_quantities();
    std::erase_if(quantities, [subject](size_t one) { return subject_of(one) != subject; });
    means_.emplace_back(std::move(quantities));
  }
}

Meter::Progress Meter::take_progress(bool with_whole_means) {
  const std::scoped_lock lock(mutex_);
  const bool is_whole = !std::exchange(has_given_means_, true) || with_whole_means;
  Progress progress{running_, counted_, state_.profile, held_, {}, is_whole};
  std::ranges::transform(means_, progress.means.begin(),
                         is_whole ? &SlidingMeans::whole_past : &SlidingMeans::take_news);
  return progress;
}

void Meter::resume(Progress progress, Utc start, const MeterSettings& settings, bool may_repeat) {
  const std::scoped_lock lock(mutex_);
  if (progress.counters.operating_s.value() > running_.operating_s.value()) {
    running_ = progress.counters;
  }
  counted_ = std::move(progress.counted);
  may_repeat_ = may_repeat;
  state_.profile = progress.profile;
  const Duration pause = std::chrono::abs(start - progress.counters.until);
  if (pause < kIntervalPeriod) {
    held_ = std::move(progress.held);
    held_.erase(quantity_index("freq_10s"));
  }
  for (size_t subject = 0; subject < means_.size(); ++subject) {
    if (to_seconds(pause) < settings.averaging_s.at(subject)) {
      means_[subject].resume(progress.means.at(subject));
    }
  }
  snapshot_ = nullptr;
}

// On a live grid the clock may step back, and the energy still flows only once.
bool Meter::add(const Slice& slice, const MeterSettings& settings) {
  const std::scoped_lock lock(mutex_);
  state_.tariffs = slice.tariffs;
  snapshot_ = nullptr;
  const std::vector<std::pair<Utc, Utc>> fresh = counted_.add(slice.from, slice.to);
  if (!may_repeat_ || fresh == std::vector{std::pair(slice.from, slice.to)}) {
    count(slice, settings);
    return true;
  }
  for (const auto& [from, to] : fresh) {
    count({from, to, slice.tariffs, slice.powers, slice.currents}, settings);
  }
  return false;
}

void Meter::count(const Slice& slice, const MeterSettings& settings) {
  running_.add(slice);
  for (size_t index = 0; index < kComparators; ++index) {
    running_.comparator_s.at(index).add(state_.limits.comparators[index] ? slice.seconds() : 0);
  }
  state_.profile.add(slice, settings.load_period, state_.extremes);
}

void Meter::add(const Window& window, const MeterSettings& settings) {
  const double seconds = window.readings.energy.seconds;
  if (std::isnan(seconds)) {
    return;
  }
  std::vector<double> values = evaluate(window.readings);
  const std::scoped_lock lock(mutex_);
  snapshot_ = nullptr;
  for (const auto& [quantity, value] : held_) {
    values[quantity] = value;
  }
  for (size_t subject = 0; subject < means_.size(); ++subject) {
    means_[subject].add(values, seconds, settings.averaging_s.at(subject), state_.means);
  }
  Extremes& extremes = state_.extremes;
  extremes.since = extremes.since.value_or(window.start);
  for (const size_t quantity : tracked_quantities()) {
    Extremes::OfQuantity& known = extremes.quantities[quantity];
    known.minimum.lower({values[quantity], window.end});
    known.maximum.raise({values[quantity], window.end});
    if (means_[subject_of(quantity)].is_full()) {
      known.highest_mean.raise({state_.means[quantity], window.end});
    }
  }
  comparators_.judge(settings.limits, values, state_.means, seconds, state_.limits);
  state_.time = window.end;
  state_.flagged = window.flagged;
  state_.values = std::move(values);
}

void Meter::add(const Interval& interval) {
  const std::scoped_lock lock(mutex_);
  if (interval.period == Period::k10Seconds) {
    held_[quantity_index("freq_10s")] = interval.values[variable_index("freq_avg")];
  } else if (interval.period == Period::k10Minutes) {
    for (const size_t quantity : tracked_quantities()) {
      const Quantity& row = catalogue()[quantity];
      if (row.meaning.aspect == Aspect::kPst || row.meaning.aspect == Aspect::kPlt) {
        held_[quantity] = interval.values[variable_index(row.code + "_avg")];
      }
    }
  }
}

std::shared_ptr<const MeterState> Meter::state() const {
  const std::scoped_lock lock(mutex_);
  if (snapshot_ == nullptr) {
    auto copy = std::make_shared<MeterState>(state_);
    for (const size_t quantity : tracked_quantities()) {
      Extreme& highest = copy->extremes.quantities[quantity].highest_mean;
      if (const std::optional<Utc> time = copy->time; time && !highest.is_known()) {
        highest = {copy->means[quantity], *time};
      }
    }
    snapshot_ = std::move(copy);
  }
  return snapshot_;
}

uint32_t Meter::outputs() const {
  const std::scoped_lock lock(mutex_);
  return state_.limits.outputs().to_ulong();
}

void Meter::switch_output(size_t output, bool is_on) {
  const std::scoped_lock lock(mutex_);
  state_.limits.remote.set(output, is_on);
  snapshot_ = nullptr;
}

Counters Meter::running_counters() const {
  const std::scoped_lock lock(mutex_);
  return running_;
}

void Meter::publish(const Counters& counters) {
  const std::scoped_lock lock(mutex_);
  state_.counters = counters;
  snapshot_ = nullptr;
}

Extremes Meter::settled_extremes() const {
  const std::scoped_lock lock(mutex_);
  return state_.extremes;
}

void Meter::reset_energy() {
  const std::scoped_lock lock(mutex_);
  running_.energies = {};
  running_.since = running_.until;
  counted_ = {};
}

// The new extremes begin with the last window's values, so that no reader finds them empty.
void Meter::reset_extremes() {
  const std::scoped_lock lock(mutex_);
  state_.extremes = {};
  state_.extremes.since = state_.time;
  for (const size_t quantity : tracked_quantities()) {
    const Extreme latest{state_.values[quantity], state_.time.value_or(Utc())};
    state_.extremes.quantities[quantity] = {latest, latest, {}};
  }
  snapshot_ = nullptr;
}

}  // namespace sagitta
