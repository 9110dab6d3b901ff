#include "host/formats/pqdif/import/observation.hpp"

#include <cmath>

#include "host/measure/quantities/catalogue.hpp"

namespace sagitta::pqdif_import {
namespace {

std::optional<double> nominal_frequency_in(const Found& found) {
  return found.settings != nullptr ? found.settings->nominal_frequency : std::nullopt;
}

// Trends and traces have the same quantity types, and differ in their step.
bool has_steps_of_cycles(const Found& found, const pqdif::Channel& channel) {
  constexpr Duration kLongestStep = std::chrono::milliseconds(120);
  const pqdif::Series* times = channel.find(id::kSeriesValueTypeTime);
  if (times == nullptr || times->size() < 2) {
    return found.observation->trigger_method == id::kTriggerMethChannel &&
           channel.definition->quantity_type == id::kQtPhasor;
  }
  const std::optional<Utc> first = time_of(found, *times, 0);
  const std::optional<Utc> second = time_of(found, *times, 1);
  return first && second && *second > *first && *second - *first <= kLongestStep;
}

}  // namespace

bool is_own(const Found& found) {
  const pqdif::Element* model = pqdif::find(found.source->other, tag::kInstrumentModelName);
  return model != nullptr && model->text() == pqdif_export::kProduct;
}

ChannelKind kind_of(const Found& found, const pqdif::Channel& channel) {
  const pqdif::Guid& type = channel.definition->quantity_type;
  if (type == id::kQtValuelog || type == id::kQtPhasor) {
    const bool is_trace =
        is_own(found) ? type == id::kQtPhasor : has_steps_of_cycles(found, channel);
    return is_trace ? ChannelKind::kTrace : ChannelKind::kTrend;
  }
  if (type == id::kQtMagdur || type == id::kQtMagdurtime) {
    return ChannelKind::kEvent;
  }
  return type == id::kQtWaveform ? ChannelKind::kWaveform : ChannelKind::kOther;
}

std::optional<uint32_t> lane_of(const pqdif::ChannelDefinition& channel) {
  for (const LaneName& name : kLaneNames) {
    const PqdifIds& ids = rms_quantity(name.lane).pqdif;
    const auto has_units = [&](const pqdif::SeriesDefinition& series) {
      return series.units == ids.units;
    };
    const bool is_measured = channel.quantity_measured == ids.measured ||
                             (channel.quantity_measured == id::kQmNone &&
                              std::ranges::any_of(channel.series, has_units));
    if (is_measured && channel.phase == ids.phase) {
      return name.lane;
    }
  }
  return std::nullopt;
}

std::optional<Utc> time_of(const Found& found, const pqdif::Series& times, uint64_t index) {
  constexpr Utc kLatest = std::chrono::sys_days(std::chrono::year(2200) / 1 / 1);
  std::optional<Utc> time = times.stored().time(index);
  if (const std::optional<Utc> start = found.observation->start; !time && start) {
    const double seconds = times.seconds(index, *start, nominal_frequency_in(found));
    const double since_1970 = to_seconds(start->time_since_epoch()) + seconds;
    if (since_1970 >= 0 && since_1970 < to_seconds(kLatest.time_since_epoch())) {
      time = *start + from_seconds(seconds);
    }
  }
  return time && *time >= Utc() && *time < kLatest ? time : std::nullopt;
}

std::optional<double> base_of(const pqdif::Channel& channel, const pqdif::Series& series) {
  const pqdif::SeriesInstance& instance =
      channel.instance->series.at(&series - channel.series.data());
  for (const std::optional<double> base : {instance.base_quantity, series.definition().nominal}) {
    if (base && std::isfinite(*base) && *base > 1) {
      return base;
    }
  }
  return std::nullopt;
}

std::optional<double> number_in(const pqdif::Elements& elements, const pqdif::Guid& tag) {
  const pqdif::Element* element = pqdif::find(elements, tag);
  const std::optional<double> number = element != nullptr ? element->number() : std::nullopt;
  return number && std::isfinite(*number) ? number : std::nullopt;
}

}  // namespace sagitta::pqdif_import
