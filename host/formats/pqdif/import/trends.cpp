#include "host/formats/pqdif/import/trends.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/measure/aggregation/interval.hpp"
#include "host/measure/quantities/catalogue.hpp"

namespace sagitta::pqdif_import {
namespace {

using namespace std::chrono_literals;
using Times = std::vector<std::optional<Utc>>;

constexpr size_t kFewestToTellAStep = 8;
constexpr size_t kMostKindsOfStep = 64;

Times times_of(const Found& found, const pqdif::Channel& channel) {
  const pqdif::Series* series = channel.find(id::kSeriesValueTypeTime);
  Times times(series != nullptr ? series->size() : 0);
  for (size_t index = 0; index < times.size(); ++index) {
    times[index] = time_of(found, *series, index);
  }
  return times;
}

// Some writers give each value twice, at the start and at the end of its interval, so that a chart
// draws steps. The next interval then begins at once.
bool has_both_ends(const Times& times) {
  constexpr int kShortestLeap = 100;
  size_t pairs = 0;
  for (size_t end = 1; end + 1 < times.size(); end += 2) {
    const Utc time = times[end].value_or(Utc());
    const Duration pause = std::chrono::abs(times[end + 1].value_or(Utc()) - time);
    pairs += pause < (time - times[end - 1].value_or(time)) / kShortestLeap ? 1 : 0;
  }
  return times.size() % 2 == 0 && 4 * pairs >= times.size() && pairs > 0;
}

// The times of the intervals, and the step in the series from one interval to the next.
std::pair<Times, size_t> intervals_of(const Found& found, const pqdif::Channel& channel) {
  Times times = times_of(found, channel);
  const size_t stride = has_both_ends(times) ? 2 : 1;
  for (size_t index = 0; index < times.size() / stride; ++index) {
    times[index] = times[index * stride];
  }
  times.resize(times.size() / stride);
  return {std::move(times), stride};
}

// Times in floating point are often a hair short, and a meter may log a second late.
Duration tidy_step(Duration step) {
  for (const Duration unit : {Duration(1min), Duration(1s), Duration(10ms)}) {
    const Duration rounded = (step + unit / 2) / unit * unit;
    if (rounded > 0s && std::chrono::abs(step - rounded) <= step / 50) {
      return rounded;
    }
  }
  return step;
}

Utc tidy_time(Utc time, Duration length) {
  const Utc tick = floor_to(time + length / 2, length);
  if (std::chrono::abs(time - tick) <= std::min<Duration>(length / 50, 5s)) {
    return tick;
  }
  return length < 10s ? time : std::chrono::round<std::chrono::seconds>(time);
}

std::string census_key(const pqdif::Channel& channel) {
  const pqdif::ChannelDefinition& definition = *channel.definition;
  return fmt::format(
      "{} {} {}", definition.name, definition.phase,
      definition.series.empty() ? "" : to_string(definition.series.back().characteristic));
}

std::optional<Duration> median_step(const Times& times) {
  std::vector<Duration> steps;
  for (size_t index = 1; index < times.size(); ++index) {
    const std::optional<Utc>& earlier = times[index - 1];
    if (const std::optional<Utc>& later = times[index]; earlier && later && later != earlier) {
      steps.push_back(std::chrono::abs(*later - *earlier));
    }
  }
  if (steps.size() + 1 < kFewestToTellAStep) {
    return std::nullopt;
  }
  const auto middle = steps.begin() + (std::ssize(steps) - 1) / 2;
  std::ranges::nth_element(steps, middle);
  return tidy_step(*middle);
}

// Sagitta names the interval of each channel.
std::optional<Duration> stated_length(const Found& found, const pqdif::Channel& channel) {
  const pqdif::Element* group = pqdif::find(channel.definition->other, tag::kGroupName);
  const std::optional<Period> period =
      is_own(found) && group != nullptr ? parse_period(group->text().value_or("")) : std::nullopt;
  return period ? std::optional(length_of(*period)) : std::nullopt;
}

// Flicker has its intervals by definition.
std::optional<Duration> defined_length(size_t variable) {
  const Aspect aspect = is_flag(variable) ? Aspect::kOther : quantity_of(variable).meaning.aspect;
  if (aspect == Aspect::kPlt) {
    return length_of(Period::k2Hours);
  }
  return aspect == Aspect::kPst ? std::optional(length_of(Period::k10Minutes)) : std::nullopt;
}

// `lag` is how long after its interval's start a value is stamped. Returns false if any has no
// time.
bool add_points(const pqdif::Series& series, const std::pair<Times, size_t>& intervals,
                Duration lag, TrendSeries& trend) {
  const auto& [times, stride] = intervals;
  bool has_all_times = true;
  for (uint64_t index = 0; index * stride < series.size(); ++index) {
    const auto value = static_cast<float>(trend.mapping.factor * series.number(index * stride));
    const std::optional<Utc> time = index < times.size() ? times[index] : std::nullopt;
    if (!time || *time < Utc(trend.length)) {
      has_all_times = false;
    } else if (std::isfinite(value)) {
      trend.points.push_back({tidy_time(*time - lag, trend.length), value});
    }
  }
  return has_all_times;
}

}  // namespace

void StepCensus::add(const Found& found, const pqdif::Channel& channel) {
  Steps& steps = channels_[census_key(channel)];
  for (const std::optional<Utc>& time : intervals_of(found, channel).first) {
    if (time && steps.last && time != steps.last) {
      const Duration step = tidy_step(std::chrono::abs(*time - *steps.last));
      if (steps.counts.size() < kMostKindsOfStep || steps.counts.contains(step)) {
        ++steps.counts[step];
      }
    }
    steps.last = time;
  }
}

// Of steps that are equally common, the shortest counts, since the others span gaps.
std::optional<Duration> StepCensus::step_of(const pqdif::Channel& channel) const {
  const auto found = channels_.find(census_key(channel));
  if (found == channels_.end() || found->second.counts.empty()) {
    return std::nullopt;
  }
  return std::ranges::max_element(found->second.counts, {},
                                  [](const auto& entry) { return entry.second; })
      ->first;
}

std::vector<TrendSeries> read_trend(const Found& found, const pqdif::Channel& channel,
                                    const TrendReading& reading, Omissions& omissions) {
  const std::string& name = channel.definition->name;
  const std::pair<Times, size_t> intervals = intervals_of(found, channel);
  std::optional<Duration> step = stated_length(found, channel);
  step = step ? step : median_step(intervals.first);
  step = step ? step : reading.steps.step_of(channel);
  const bool stamps_are_ends =
      reading.stamps == Stamps::kEnd && !is_own(found) && intervals.second == 1;

  std::vector<TrendSeries> all;
  for (const pqdif::Series& series : channel.series) {
    if (series.definition().value_type == id::kSeriesValueTypeTime || series.size() == 0) {
      continue;
    }
    const auto result = map_series(found, channel, series, reading.nominal_frequency);
    const auto* mapping = std::get_if<Mapping>(&result);
    if (mapping == nullptr) {
      omissions.add(std::get<std::string>(result), name);
      continue;
    }
    const std::optional<Duration> length = step ? step : defined_length(mapping->variable);
    if (!length || *length > length_of(Period::k2Hours)) {
      omissions.add(
          length ? "intervals of more than 2 h" : "a single value, whose interval is not known",
          name);
      continue;
    }
    TrendSeries& trend = all.emplace_back(TrendSeries{name, *mapping, *length, {}});
    if (!add_points(series, intervals, stamps_are_ends ? *length : Duration(), trend)) {
      omissions.add("values without a usable time", name);
    }
  }
  return all;
}

std::string describe_length(Duration length) {
  if (length % 1h == 0s) {
    return fmt::format("{} h", length / 1h);
  }
  return length % 1min == 0s ? fmt::format("{} min", length / 1min)
                             : fmt::format("{:.4g} s", to_seconds(length));
}

}  // namespace sagitta::pqdif_import
