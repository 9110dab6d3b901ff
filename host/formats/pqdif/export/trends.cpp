#include "host/formats/pqdif/export/trends.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace sagitta::pqdif_export {
namespace {

pqdif::Guid value_type_of(Aspect aspect, Statistic statistic) {
  constexpr std::array kTypes{id::kSeriesValueTypeMin, id::kSeriesValueTypeAvg,
                              id::kSeriesValueTypeMax, id::kSeriesValueTypeVal};
  return aspect == Aspect::kAngle ? id::kSeriesValueTypePhaseangleAvg
                                  : kTypes.at(static_cast<size_t>(statistic));
}

void add_channel(Trends::Sheet& sheet, uint32_t definition, std::optional<int16_t> order,
                 const std::vector<size_t>& variables) {
  sheet.channels.push_back({definition, order, sheet.variables.size(), variables.size()});
  sheet.variables.insert(sheet.variables.end(), variables.begin(), variables.end());
}

}  // namespace

Trends::Trends(const Setup& setup, Period period, Definitions& definitions)
    : setup_(setup), period_(period), definitions_(definitions) {
  std::vector<std::vector<size_t>> of_quantity(catalogue().size());
  std::vector<size_t> flags;
  for (const size_t index : variables_of(period)) {
    (is_flag(index) ? flags : of_quantity[variables()[index].quantity]).push_back(index);
  }
  for (size_t index = 0; index < catalogue().size(); ++index) {
    const std::optional<uint32_t> lane = catalogue()[index].meaning.lane;
    if (!of_quantity[index].empty() && (!lane || setup.measures(*lane))) {
      add_quantity(catalogue()[index], of_quantity[index]);
    }
  }
  for (const size_t flag : flags) {
    add_flag(variable_codes()[flag]);
  }
}

Trends::Sheet& Trends::sheet_named(const std::string& name) {
  const std::string whole = fmt::format("{} {}", period_name(period_), name);
  const auto found = std::ranges::find(sheets_, whole, &Sheet::name);
  return found != sheets_.end() ? *found : sheets_.emplace_back(Sheet{whole});
}

pqdif::ChannelDefinition Trends::channel_named(std::string_view code) const {
  const std::string_view period = period_name(period_);
  return {.name = period_ == Period::k10Minutes ? std::string(code)
                                                : fmt::format("{} {}", code, period),
          .quantity_type = id::kQtValuelog,
          .series = {time_definition()},
          .other = {pqdif::text(tag::kGroupName, period)}};
}

// The quantity's 100 %, or 0 if it has none.
double Trends::nominal_of(const Quantity& quantity) const {
  const Meaning& meaning = quantity.meaning;
  if (meaning.aspect == Aspect::kFrequency) {
    return setup_.grid.nominal_frequency;
  }
  return meaning.lane && quantity.unit == kLaneNames.at(*meaning.lane).unit()
             ? setup_.nominal(*meaning.lane)
             : 0;
}

void Trends::add_quantity(const Quantity& quantity, const std::vector<size_t>& variables) {
  const Meaning& meaning = quantity.meaning;
  const size_t code_end = meaning.order ? quantity.code.rfind('_') : quantity.code.size();
  pqdif::ChannelDefinition channel = channel_named(quantity.code.substr(0, code_end));
  // The orders of a spectrum follow one another, and share a definition.
  if (definitions_.empty() || definitions_.back().name != channel.name) {
    channel.phase = quantity.pqdif.phase;
    channel.quantity_measured = quantity.pqdif.measured;
    // Terna's table 3 has harmonics in percent. In PQDIF that is a matter of display.
    const bool in_percent =
        meaning.aspect == Aspect::kHarmonic && setup_.config.pqdif_profile == PqdifProfile::kTerna;
    for (const size_t variable : variables) {
      channel.series.push_back(
          {value_type_of(meaning.aspect, sagitta::variables()[variable].statistic),
           quantity.pqdif.units,
           quantity.pqdif.characteristic,
           id::kSeriesMethodValues,
           nominal_of(quantity),
           {pqdif::scalar(tag::kHintPreferredUnitsID,
                          in_percent ? id::kPreferPct : id::kPreferEng)}});
    }
    define(std::move(channel), definitions_);
  }
  const bool is_spectrum = meaning.order && meaning.lane;
  add_channel(
      sheet_named(is_spectrum ? "spectrum " + kLaneNames.at(*meaning.lane).code() : "trend"),
      static_cast<uint32_t>(definitions_.size() - 1), meaning.order, variables);
}

void Trends::add_flag(std::string_view code) {
  pqdif::ChannelDefinition channel = channel_named(code);
  channel.quantity_measured = id::kQmStatus;
  channel.series.push_back({id::kSeriesValueTypeVal, id::kQuNone, id::kQcFlaggingIec61000430});
  add_channel(sheet_named("trend"), define(std::move(channel), definitions_), std::nullopt,
              {variable_index(code)});
}

pqdif::Observation Trends::observe(const Sheet& sheet, std::span<const Interval> intervals) const {
  const Utc start = intervals.front().start;
  pqdif::Observation observation{
      .name = sheet.name, .start = start, .trigger_method = id::kTriggerMethPeriodic};
  std::optional<uint32_t> has_all_times;  // The first channel with a value at every time
  for (const Sheet::Channel& channel : sheet.channels) {
    std::vector<double> seconds;
    std::vector<std::vector<float>> columns(channel.columns);
    for (const Interval& interval : intervals) {
      const auto values = std::span(interval.values).subspan(channel.first_column, channel.columns);
      if (std::ranges::any_of(values, [](float value) { return std::isfinite(value); })) {
        seconds.push_back(to_seconds(interval.start - start));
        for (size_t column = 0; column < values.size(); ++column) {
          columns[column].push_back(values[column]);
        }
      }
    }
    if (seconds.empty()) {
      continue;
    }
    const bool is_complete = seconds.size() == intervals.size();
    pqdif::ChannelInstance instance{.definition = channel.definition, .group = channel.order};
    instance.series.push_back(is_complete && has_all_times ? first_series_of(*has_all_times)
                                                           : values_of(seconds));
    std::ranges::transform(columns, std::back_inserter(instance.series), values_of<float>);
    if (is_complete && !has_all_times) {
      has_all_times = static_cast<uint32_t>(observation.channels.size());
    }
    observation.channels.push_back(std::move(instance));
  }
  return observation;
}

}  // namespace sagitta::pqdif_export
