#include "host/measure/aggregation/aggregator.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/fabric/stamps.hpp"

namespace sagitta {
namespace {

constexpr int kSeriesWindows = 15;
constexpr int kLongIntervalParts = 12;
constexpr auto kLongPeriod = kLongIntervalParts * kIntervalPeriod;

// A restart may cost an interval its Pst. Plt is then that of the others, and flagged.
constexpr int kMostMissingPst = 2;

// The flickermeter's high-pass of 0.05 Hz remembers a step for some seconds. Its level, which
// follows the voltage with 27.3 s, remembers a long event for longer.
constexpr std::chrono::seconds kShortestRinging(8);
constexpr std::chrono::seconds kLongestRinging(150);
constexpr int kRingingPerFlaggedTime = 3;

// A Pinst that never exceeds this gives a Pst of 0.05 at most, which is the limit of class A.
constexpr double kNegligiblePinst = 0.005;

}  // namespace

void Gathering::extend(Utc from, Utc to, bool part_flagged) {
  if (parts++ == 0) {
    start = from;
  }
  end = to;
  flagged = flagged || part_flagged;
}

void Gathering::add(const Readings::Energy& energy) {
  Readings readings;
  readings.energy = energy;
  statistics.add(evaluate(readings));
}

void Aggregator::Progress::keep_only_energy() {
  ten_minutes.statistics.keep_only_sums();
  two_hours.statistics.keep_only_sums();
  two_hours.flagged = true;
  if (extra) {
    extra->statistics.keep_only_sums();
  }
  recent_pst.clear();
  counts = true;
}

Aggregator::Aggregator(Utc start, const Flags& flags, PstSource pst, Output output,
                       std::optional<Duration> extra_length)
    : start_(start),
      flags_(flags),
      pst_(std::move(pst)),
      output_(std::move(output)),
      extra_length_(extra_length) {
  ten_minutes_.start = floor_to(start, kIntervalPeriod);
  if (const Utc long_tick = floor_to(start, kLongPeriod); !ran_from(long_tick)) {
    unreported_long_tick_ = long_tick;
  }
}

bool Aggregator::ran_from(Utc time) const {
  return start_ <= time + kTickTolerance;
}

Aggregator::Progress Aggregator::progress() const {
  return {ten_minutes_, is_resumed_ || ran_from(ten_minutes_.start),
          two_hours_,   unreported_long_tick_,
          recent_pst_,  extra_};
}

void Aggregator::resume(Progress progress) {
  two_hours_ = std::move(progress.two_hours);
  unreported_long_tick_ = progress.unreported_long_tick;
  recent_pst_ = std::move(progress.recent_pst);
  if (progress.extra && progress.extra->end - progress.extra->start == extra_length_) {
    extra_ = std::move(progress.extra);
    extra_->flagged = true;
  }
  const bool is_same = progress.ten_minutes.start == ten_minutes_.start;
  is_resumed_ = progress.counts || !is_same;
  if (progress.counts && progress.ten_minutes.parts > 0) {
    ten_minutes_ = std::move(progress.ten_minutes);
    ten_minutes_.flagged = true;
    resumed_tick_ = ten_minutes_.start;
  }
}

void Aggregator::add(const Window& window) {
  // After a short step back across the tick, as at a leap second, the interval before is not begun
  // a second time.
  if (resumed_tick_ != window.tick + kIntervalPeriod) {
    resumed_tick_.reset();
    move_to(window.tick);
  }
  const std::vector<double> values = evaluate(window.readings);
  if (unfinished_series_.parts > 0) {
    Readings without_energy = window.readings;  // The fresh series counts it
    without_energy.energy = {};
    add_to_series(unfinished_series_, window, evaluate(without_energy));
  }
  add_to_series(series_, window, values);
  const bool rings = flicker_rings_in(window);
  ten_minutes_.extend(ten_minutes_.start, window.end, window.flagged || rings);
  ten_minutes_.statistics.add(values);
  add_to_extra(window, values);
}

// Windows are not cut at the ticks of the extra interval, so each counts where it begins. The one
// in which the instrument starts is flagged.
void Aggregator::add_to_extra(const Window& window, std::span<const double> values) {
  if (!extra_length_) {
    return;
  }
  const Utc tick = floor_to(std::max(window.start, window.tick), *extra_length_);
  if (extra_ && extra_->start != tick) {
    close_extra();
  }
  Gathering& extra =
      extra_ ? *extra_
             : extra_.emplace(Gathering{tick, tick + *extra_length_, 0, !ran_from(tick), {}});
  extra.flagged = extra.flagged || window.flagged || flags_.overlap(tick, window.start);
  extra.statistics.add(values);
}

void Aggregator::close_extra() {
  if (const std::optional<Gathering> closed = std::exchange(extra_, std::nullopt)) {
    const bool flagged = closed->flagged || flags_.overlap(closed->start, closed->end);
    output_({closed->start, closed->end, closed->statistics.variables(flagged), Period::kExtra});
  }
}

// An event shortly before the tick would otherwise give the next interval a Pst that the grid in it
// did not cause, and no flag.
bool Aggregator::flicker_rings_in(const Window& window) {
  if (window.flagged) {
    const Utc until = std::max<Utc>(ringing_until_, window.end + kShortestRinging) +
                      kRingingPerFlaggedTime * (window.end - window.start);
    ringing_until_ = std::min<Utc>(until, window.end + kLongestRinging);
  }
  const auto is_felt = [](const Readings::Lane& lane) {
    return lane.pinst > kNegligiblePinst;
  };
  return window.start < ringing_until_ && std::ranges::any_of(window.readings.lanes, is_felt);
}

void Aggregator::add(const Readings::Energy& energy) {
  ten_minutes_.add(energy);
  if (extra_) {
    extra_->add(energy);
  }
}

void Aggregator::add(const Frequency& frequency) {
  if (!ran_from(frequency.start)) {
    return;
  }
  Readings readings;
  readings.frequency_10s = frequency.hertz;
  ten_minutes_.statistics.add(evaluate(readings));

  std::vector<float> values =
      Statistics().variables(flags_.overlap(frequency.start, frequency.end));
  values[variable_index("freq_avg")] = static_cast<float>(frequency.hertz);
  output_({frequency.start, frequency.end, std::move(values), Period::k10Seconds});
}

void Aggregator::add_to_series(Gathering& series, const Window& window,
                               std::span<const double> values) {
  series.extend(window.start, window.end, window.flagged);
  series.statistics.add(values);
  if (series.parts == kSeriesWindows) {
    output_({series.start, series.end, series.statistics.variables(series.flagged),
             Period::k150Cycles});
    series = {};
  }
}

// At the tick a fresh series starts, and the one in progress goes on beside it until it is full.
void Aggregator::move_to(Utc tick) {
  if (tick != ten_minutes_.start) {
    close_ten_minutes();
    ten_minutes_.start = tick;
    unfinished_series_ = std::exchange(series_, {});
  }
  // The end of a 2 h interval may have passed while nothing was measured.
  if (two_hours_.parts > 0 &&
      floor_to(two_hours_.start, kLongPeriod) != floor_to(tick, kLongPeriod)) {
    close_two_hours({}, std::nullopt);
  }
}

void Aggregator::close_ten_minutes() {
  Gathering closed = std::exchange(ten_minutes_, {});
  const Utc end = closed.start + kIntervalPeriod;
  const bool is_whole = ran_from(closed.start);
  if (!is_whole && (!is_resumed_ || closed.parts == 0)) {
    whole_.merge(closed.statistics);
    return;
  }
  // Windows that were lost left no flag of their own.
  const bool flagged = closed.flagged || !is_whole || flags_.overlap(closed.start, end);

  const Readings pst = pst_(closed.start);
  closed.statistics.add(evaluate(pst));
  two_hours_.extend(closed.start, end, flagged);
  two_hours_.statistics.add_aggregate(closed.statistics);

  FlickerPart part{closed.start};
  if (!std::ranges::all_of(pst.lanes, [](const auto& lane) { return std::isnan(lane.pst); })) {
    part.flagged = flagged;
    std::ranges::transform(pst.lanes, part.pst.emplace().begin(), &Readings::Lane::pst);
  }
  Readings plt;
  const std::optional<bool> plt_flagged = read_plt(part, plt);
  closed.statistics.add(evaluate(plt));
  whole_.merge(closed.statistics);
  any_plt_flagged_ = std::max(any_plt_flagged_, plt_flagged);
  output_(
      {closed.start, end, closed.statistics.variables(flagged, plt_flagged), Period::k10Minutes});

  if (end == floor_to(end, kLongPeriod)) {
    close_two_hours(plt, plt_flagged);
  }
}

void Aggregator::close_two_hours(const Readings& plt, std::optional<bool> plt_flagged) {
  Gathering closed = std::exchange(two_hours_, {});
  const Utc start = floor_to(closed.start, kLongPeriod);
  if (start != unreported_long_tick_) {
    closed.statistics.add(evaluate(plt));
    const bool flagged = closed.flagged || closed.parts != kLongIntervalParts;
    output_({start, start + kLongPeriod, closed.statistics.variables(flagged, plt_flagged),
             Period::k2Hours});
  }
}

// Plt slides: it is that of the last twelve intervals. Returns whether one of them was flagged.
std::optional<bool> Aggregator::read_plt(const FlickerPart& newest, Readings& readings) {
  if (!recent_pst_.empty() && (newest.start <= recent_pst_.back().start ||
                               newest.start - recent_pst_.back().start >= kLongPeriod)) {
    recent_pst_.clear();
  }
  while (!recent_pst_.empty() && recent_pst_.back().start + kIntervalPeriod < newest.start) {
    recent_pst_.push_back({recent_pst_.back().start + kIntervalPeriod});
  }
  recent_pst_.push_back(newest);
  while (recent_pst_.size() > kLongIntervalParts) {
    recent_pst_.pop_front();
  }
  const auto measured = std::ranges::count_if(
      recent_pst_, [](const FlickerPart& part) { return part.pst.has_value(); });
  if (recent_pst_.size() < kLongIntervalParts || measured < kLongIntervalParts - kMostMissingPst) {
    return std::nullopt;
  }
  for (size_t lane = 0; lane < readings.lanes.size(); ++lane) {
    double cubes = 0;
    for (const FlickerPart& part : recent_pst_) {
      cubes += part.pst ? std::pow(part.pst->at(lane), 3) : 0;
    }
    readings.lanes.at(lane).plt = std::cbrt(cubes / static_cast<double>(measured));
  }
  return std::ranges::any_of(recent_pst_, &FlickerPart::flagged);
}

std::vector<float> Aggregator::finish(Utc end) {
  if (end + kTickTolerance >= ten_minutes_.start + kIntervalPeriod) {
    close_ten_minutes();
  }
  if (extra_ && end + kTickTolerance >= extra_->end) {
    close_extra();
  }
  whole_.merge(ten_minutes_.statistics);
  return whole_.variables(flags_.ever(), any_plt_flagged_);
}

}  // namespace sagitta
