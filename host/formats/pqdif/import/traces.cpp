#include "host/formats/pqdif/import/traces.hpp"

#include <algorithm>
#include <cmath>

#include "host/measure/events/detectors/polyphase.hpp"
#include "host/measure/quantities/catalogue.hpp"

namespace sagitta::pqdif_import {
namespace {

constexpr std::chrono::seconds kShownAround(1);
constexpr size_t kMostPointsShown = 20'000;

const pqdif::Series* rms_series(const pqdif::Channel& channel, uint32_t lane,
                                const pqdif::Guid& preferred) {
  for (const pqdif::Guid& type : {preferred, id::kSeriesValueTypeVal, id::kSeriesValueTypeAvg}) {
    const pqdif::Series* series = channel.find(type);
    if (series != nullptr && series->definition().characteristic == id::kQcRms &&
        series->definition().units == rms_quantity(lane).pqdif.units) {
      return series;
    }
  }
  return nullptr;
}

std::vector<Trace> traces_around(const Event& event, const std::vector<Trace>& traces) {
  std::vector<Trace> parts;
  for (const Trace& trace : traces) {
    const auto first =
        std::ranges::lower_bound(trace.points, event.start - kShownAround, {}, &Trace::Point::time);
    const auto end =
        std::ranges::upper_bound(trace.points, event.end + kShownAround, {}, &Trace::Point::time);
    parts.push_back(
        {trace.code, {first, first + std::min<ptrdiff_t>(end - first, kMostPointsShown)}});
  }
  return parts;
}

// The values of the judged voltages in percent, in the order of their times.
std::vector<PolyphaseEvent::Value> judged_values(const std::vector<Trace>& traces,
                                                 const Setup& setup) {
  const std::vector<uint32_t> lanes = setup.event_lanes();
  std::vector<PolyphaseEvent::Value> values;
  for (size_t phase = 0; phase < lanes.size(); ++phase) {
    const auto trace = std::ranges::find(traces, kLaneNames.at(lanes[phase]).code(), &Trace::code);
    for (const Trace::Point& point :
         trace != traces.end() ? trace->points : std::vector<Trace::Point>()) {
      values.push_back({phase, point.time, 100 * point.value / setup.nominal(lanes[phase]), 0});
    }
  }
  std::ranges::sort(values, {},
                    [](const auto& value) { return std::pair(value.time, value.phase); });
  return values;
}

void find_events(const Found& found, const Setup& setup, const EventRule& rule, const Limit& limit,
                 std::vector<Event>& events) {
  const std::vector<uint32_t> lanes = setup.event_lanes();
  if (!limit.enabled || lanes.empty()) {
    return;
  }
  const std::vector<PolyphaseEvent::Value> values = judged_values(
      read_traces(found, rule.upwards ? id::kSeriesValueTypeMax : id::kSeriesValueTypeMin), setup);
  PolyphaseEvent watch(rule, phase_names(lanes), setup.grid.nominal_voltage);
  // A phase that has no trace must not hold the event open.
  for (size_t phase = 0; phase < lanes.size(); ++phase) {
    watch.add({phase, Utc(), 100, abi::kComparatorClear});
  }
  for (PolyphaseEvent::Value value : values) {
    value.result = watch.compare(value.phase, value.magnitude, limit);
    if (watch.add(value) && !watch.is_open()) {
      events.push_back(watch.event());
    }
  }
  if (watch.is_open()) {
    events.push_back(watch.event());
  }
}

}  // namespace

std::vector<Trace> read_traces(const Found& found, const pqdif::Guid& value_type) {
  std::vector<Trace> traces;
  for (const pqdif::Channel& channel : found.channels) {
    const std::optional<uint32_t> lane = lane_of(*channel.definition);
    const pqdif::Series* times = channel.find(id::kSeriesValueTypeTime);
    const pqdif::Series* values = lane ? rms_series(channel, *lane, value_type) : nullptr;
    if (kind_of(found, channel) != ChannelKind::kTrace || !lane || times == nullptr ||
        values == nullptr ||
        std::ranges::count(traces, kLaneNames.at(*lane).code(), &Trace::code) > 0) {
      continue;
    }
    Trace trace{kLaneNames.at(*lane).code(), {}};
    for (uint64_t index = 0; index < std::min(times->size(), values->size()); ++index) {
      const std::optional<Utc> time = time_of(found, *times, index);
      const auto value = static_cast<float>(values->number(index));
      if (time && std::isfinite(value) &&
          (trace.points.empty() || *time >= trace.points.back().time)) {
        trace.points.push_back({*time, value});
      }
    }
    if (!trace.points.empty()) {
      traces.push_back(std::move(trace));
    }
  }
  return traces;
}

std::vector<Event> find_events_in_traces(const Found& found, const Setup& setup) {
  const Limits& limits = setup.config.limits;
  std::vector<Event> events;
  find_events(found, setup, {.type = kDip, .upwards = false}, limits.dip, events);
  find_events(found, setup, {.type = kSwell, .upwards = true}, limits.swell, events);
  find_events(found, setup, {.type = kInterruption, .upwards = false, .needs_all = true},
              limits.interruption, events);
  const std::vector<Trace> traces =
      events.empty() ? std::vector<Trace>() : read_traces(found, id::kSeriesValueTypeVal);
  for (Event& event : events) {
    event.nominal_voltage = nominal_voltage_at_extreme(event, setup.grid);
    event.traces = traces_around(event, traces);
  }
  return events;
}

}  // namespace sagitta::pqdif_import
