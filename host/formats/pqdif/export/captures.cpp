#include "host/formats/pqdif/export/captures.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/formats/pqdif/export/events.hpp"
#include "host/measure/quantities/catalogue.hpp"
#include "pqdif/logical/series.hpp"

namespace sagitta::pqdif_export {
namespace {

pqdif::SeriesInstance samples_of(const Waveform::Channel& channel) {
  pqdif::SeriesInstance series;
  if (std::ranges::count(channel.counts, Waveform::kMissing) == 0) {
    series = values_of(channel.counts);
  } else {
    std::vector<float> counts(channel.counts.size());  // Which holds 24 bits exactly
    std::ranges::transform(channel.counts, counts.begin(), [](int32_t count) {
      return count == Waveform::kMissing ? NAN : static_cast<float>(count);
    });
    series = values_of(counts);
  }
  series.scale = channel.scale;
  series.offset = 0;
  return series;
}

pqdif::Observation companion_of(const Event& event, const std::string& kind, Utc start) {
  return {.name = title_of(event.type) + " " + kind,
          .start = start,
          .trigger_method = id::kTriggerMethChannel,
          .triggered = event.start,
          .other = {pqdif::text(tag::kComments, "event_id=" + event.id)}};
}

pqdif::ChannelInstance channel_of(uint32_t definition, const std::vector<Trace::Point>& points,
                                  Utc start) {
  std::vector<double> seconds;
  std::vector<float> values;
  for (const Trace::Point& point : points) {
    seconds.push_back(to_seconds(point.time - start));
    values.push_back(point.value);
  }
  return {.definition = definition, .series = {values_of(seconds), values_of(values)}};
}

}  // namespace

Captures::Captures(const Setup& setup, Definitions& definitions) {
  const pqdif::SeriesDefinition even_times = time_definition(id::kSeriesMethodIncrement);
  for (const LaneName& lane : kLaneNames) {
    const PqdifIds& ids = rms_quantity(lane.lane).pqdif;
    const double nominal = setup.nominal(lane.lane);
    const pqdif::SeriesDefinition samples{id::kSeriesValueTypeVal, ids.units, id::kQcInstantaneous,
                                          id::kSeriesMethodValues | id::kSeriesMethodScaled,
                                          std::numbers::sqrt2 * nominal};
    const pqdif::SeriesDefinition rms{id::kSeriesValueTypeVal, ids.units, id::kQcRms,
                                      id::kSeriesMethodValues, nominal};
    waveforms_[lane.code()] = define({lane.code() + " waveform",
                                      ids.phase,
                                      id::kQtWaveform,
                                      ids.measured,
                                      {even_times, samples}},
                                     definitions);
    traces_[lane.code()] = define({lane.code() + " half-cycle RMS",
                                   ids.phase,
                                   id::kQtPhasor,
                                   ids.measured,
                                   {time_definition(), rms}},
                                  definitions);
  }
  const pqdif::SeriesDefinition levels{id::kSeriesValueTypeVal, id::kQuNone, id::kQcStatus};
  inputs_ = define({"inputs", id::kPhaseNone, id::kQtWaveform, id::kQmStatus, {even_times, levels}},
                   definitions);
  if (setup.config.pqdif_profile == PqdifProfile::kTerna) {
    define_extremes(setup, definitions);
  }
}

void Captures::define_extremes(const Setup& setup, Definitions& definitions) {
  for (const uint32_t index : setup.event_lanes()) {
    const LaneName& lane = kLaneNames.at(index);
    const auto channel = [&](const char* suffix, const pqdif::Guid& value_type) {
      const pqdif::SeriesDefinition value{
          value_type,           id::kQuVolts,
          id::kQcRms,           id::kSeriesMethodValues,
          setup.nominal(index), {pqdif::scalar(tag::kHintPreferredUnitsID, id::kPreferPct)}};
      return define({lane.code() + suffix,
                     rms_quantity(index).pqdif.phase,
                     id::kQtPhasor,
                     id::kQmVoltage,
                     {time_definition(), value}},
                    definitions);
    };
    extremes_[lane.code()] = {channel(" lowest", id::kSeriesValueTypeMin),
                              channel(" highest", id::kSeriesValueTypeMax)};
  }
}

pqdif::Observation Captures::observe(const Waveform& waveform) const {
  pqdif::Observation observation{
      .name = "Waveform",
      .start = waveform.start,
      .trigger_method = id::kTriggerMethChannel,
      .triggered = waveform.trigger,
      .other = {pqdif::text(tag::kComments, "waveform_id=" + waveform.id)}};
  const auto add = [&](uint32_t definition, pqdif::SeriesInstance values) {
    pqdif::ChannelInstance& channel = observation.channels.emplace_back();
    channel.definition = definition;
    channel.series.push_back({.values = pqdif::increments(static_cast<uint32_t>(waveform.size()),
                                                          to_seconds(waveform.period))});
    channel.series.push_back(std::move(values));
  };
  for (const Waveform::Channel& channel : waveform.channels) {
    add(waveforms_.at(channel.code), samples_of(channel));
  }
  add(inputs_, values_of(std::vector<uint16_t>(waveform.inputs.begin(), waveform.inputs.end())));
  return observation;
}

pqdif::Observation Captures::observe(const Event& event, const std::vector<Trace>& traces) const {
  Utc start = event.start;
  for (const Trace& trace : traces) {
    start = std::min(start, trace.points.at(0).time);
  }
  pqdif::Observation observation = companion_of(event, "RMS", start);
  for (const Trace& trace : traces) {
    observation.channels.push_back(channel_of(traces_.at(trace.code), trace.points, start));
  }
  return observation;
}

std::optional<pqdif::Observation> Captures::extremes(const Event& event,
                                                     const std::vector<Trace>& traces) const {
  if (event.type != kRvc || extremes_.empty()) {
    return std::nullopt;
  }
  pqdif::Observation observation = companion_of(event, "Extremes", event.start);
  for (const Trace& trace : traces) {
    if (const std::optional<Trace::Extremes> found = trace.extremes_from(event.start)) {
      const ExtremeChannels& channels = extremes_.at(trace.code);
      observation.channels.push_back(channel_of(channels.lowest, {found->lowest}, event.start));
      observation.channels.push_back(channel_of(channels.highest, {found->highest}, event.start));
    }
  }
  return observation;
}

}  // namespace sagitta::pqdif_export
