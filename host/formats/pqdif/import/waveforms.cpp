#include "host/formats/pqdif/import/waveforms.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/measure/events/event.hpp"

namespace sagitta::pqdif_import {
namespace {

// Sagitta's own files have the converter's counts. Other values are spread over its range.
double scale_for(const Found& found, const pqdif::Channel& channel,
                 const std::vector<double>& values) {
  double highest = 0;
  for (const double value : values) {
    highest = std::fmax(highest, std::abs(value));
  }
  const double fitting = highest > 0 ? highest / (kFullScale - 1) : 1;
  const double stated = channel.instance->series.back().scale.value_or(0);
  return is_own(found) && highest < stated * INT32_MAX ? stated : fitting;
}

std::vector<int32_t> inputs_in(const Found& found, size_t samples) {
  std::vector<int32_t> inputs(samples);
  for (const pqdif::Channel& channel : found.channels) {
    const pqdif::Series* levels = channel.find(id::kSeriesValueTypeVal);
    if (is_own(found) && channel.definition->quantity_measured == id::kQmStatus &&
        levels != nullptr) {
      for (size_t index = 0; index < std::min<uint64_t>(samples, levels->size()); ++index) {
        const double level = levels->number(index);
        inputs[index] = level >= 0 && level <= UINT16_MAX ? static_cast<int32_t>(level) : 0;
      }
    }
  }
  return inputs;
}

std::vector<double> samples_in(const recording::Recording& recording, size_t channel) {
  std::vector<double> values;
  const std::unique_ptr<recording::RowReader> rows = recording.open_rows({channel});
  for (recording::Row row; rows->next(row);) {
    values.push_back(row.samples.front());
  }
  return values;
}

}  // namespace

std::optional<Waveform> read_waveform(const Found& found, const recording::ObservedWaves& waves,
                                      const Grid& grid, Omissions& omissions) {
  const pqdif::Observation& observation = *found.observation;
  const recording::Header& header = waves.recording.header;
  // A meter that follows the grid's frequency changes its rate, and the store knows only one.
  const bool is_even = header.rates.size() == 1;
  const double rate =
      header.rates.empty()
          ? static_cast<double>(header.samples - 1) / waves.seconds
          : std::ranges::max(header.rates, {}, &recording::RateSection::hertz).hertz;
  const double count =
      is_even ? static_cast<double>(header.samples) : std::floor(waves.seconds * rate) + 1;
  const bool is_usable =
      count >= 2 && count <= Waveform::kMostSamples && rate <= recording::kHighestRate;
  if (!is_usable || header.start < Utc()) {
    omissions.add(fmt::format("waveforms without a usable rate, or of more than {} samples",
                              Waveform::kMostSamples),
                  observation.name);
    return std::nullopt;
  }
  const auto samples = static_cast<int64_t>(count);
  const std::string own_id =
      is_own(found) ? pqdif_export::commented(observation, "waveform_id") : "";
  Waveform waveform{
      .id = is_identifier(own_id) ? own_id : make_id("imported waveform", header.start),
      .start = is_own(found) ? observation.start.value_or(header.start) : header.start,
      .trigger = observation.triggered.value_or(header.start),
      .period = from_seconds(1 / rate),
      .nominal_frequency = grid.nominal_frequency,
      .channels = {},
      .inputs = inputs_in(found, samples)};
  waveform.trigger =
      std::clamp(waveform.trigger, waveform.start, waveform.start + samples * waveform.period);
  for (size_t index = 0; index < waves.channels.size(); ++index) {
    const pqdif::Channel& channel = *waves.channels[index];
    const std::optional<uint32_t> lane = lane_of(*channel.definition);
    const std::string code = lane ? kLaneNames.at(*lane).code() : "";
    if (!lane || std::ranges::count(waveform.channels, code, &Waveform::Channel::code) > 0) {
      omissions.add("waveforms of no phase, or of one that has another", channel.definition->name);
      continue;
    }
    const std::vector<double> values =
        is_even ? samples_in(waves.recording, index)
                : waves.resample(index, to_seconds(waveform.period), samples);
    const double scale = scale_for(found, channel, values);
    std::vector<int32_t> counts(values.size());
    std::ranges::transform(values, counts.begin(), [scale](double value) {
      return std::isnan(value) ? Waveform::kMissing
                               : static_cast<int32_t>(std::lround(value / scale));
    });
    waveform.channels.push_back(
        {code, std::string(kLaneNames.at(*lane).unit()), scale, std::move(counts)});
  }
  // The voltages come first, as in a waveform that Sagitta records.
  std::ranges::sort(waveform.channels, {}, [](const Waveform::Channel& channel) {
    return std::tuple(channel.unit != "V", channel.code.ends_with('G') || channel.code == "a_N",
                      channel.code);
  });
  return waveform.channels.empty() ? std::nullopt : std::optional(std::move(waveform));
}

}  // namespace sagitta::pqdif_import
