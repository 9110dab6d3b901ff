#include "host/formats/pqdif/import/stated_events.hpp"

#include <algorithm>
#include <cmath>

#include "host/formats/pqdif/export/categories.hpp"

namespace sagitta::pqdif_import {
namespace {

constexpr double kHighestPercent = 500;
constexpr double kLongestSeconds = 1e8;

// The type that the category gives: empty if it leaves that to the magnitude, and nothing if it is
// no variation of RMS voltage. Enel's files have ID_DISTURB_1159_SHORTDUR for a rapid change.
std::optional<std::string_view> type_by_category(const pqdif::Observation& observation) {
  const pqdif::Guid category = observation.category.value_or(id::kDisturb1159None);
  for (const pqdif::Guid& general :
       {id::kDisturb1159None, id::kDisturb1159Longdur, id::kDisturb1159ShortdurInstant,
        id::kDisturb1159ShortdurMoment, id::kDisturb1159ShortdurTemp}) {
    if (category == general) {
      return "";
    }
  }
  const std::string_view type = pqdif_export::type_of_category(category);
  return type == kDip || type == kSwell || type == kInterruption ? std::optional(type)
                                                                 : std::nullopt;
}

struct Excursion {
  std::string phase;
  Utc start;
  double seconds;
  double percent;
  double nominal;

  bool is_plausible() const {
    return seconds >= 0 && seconds < kLongestSeconds && percent >= 0 && percent < kHighestPercent;
  }

  Event as(std::string_view type) const {
    const Utc end = start + from_seconds(seconds);
    return {.id = make_id(type, start),
            .type = std::string(type),
            .start = start,
            .end = end,
            .magnitude = percent,
            .nominal_voltage = nominal,
            .phases = {{phase, start, end, percent}},
            .info = {},
            .waveform_id = {},
            .details = {},
            .traces = {}};
  }
};

// A file lists the healthy phases too. The worst counts even within the thresholds, which may have
// been others. Every interruption is a dip as well, as Sagitta counts them.
std::vector<Event> events_of(const std::vector<Excursion>& excursions, std::string_view type,
                             const Limits& limits) {
  std::vector<Event> events;
  if (excursions.empty()) {
    return events;
  }
  const auto [lowest, highest] = std::ranges::minmax_element(excursions, {}, &Excursion::percent);
  for (const Excursion& one : excursions) {
    const bool is_named_dip =
        (type == kDip || type == kInterruption) && &one == &*lowest && one.percent < 100;
    const bool is_named_swell = type == kSwell && &one == &*highest && one.percent > 100;
    if (is_named_dip || one.percent < limits.dip.threshold) {
      events.push_back(one.as(kDip));
    } else if (is_named_swell || one.percent > limits.swell.threshold) {
      events.push_back(one.as(kSwell));
    }
    if (type == kInterruption && is_named_dip) {
      events.push_back(one.as(kInterruption));
    }
  }
  return events;
}

double nominal_of(std::optional<uint32_t> lane, const Grid& grid) {
  if (!lane) {
    return grid.nominal_voltage;
  }
  return is_line_to_line(*lane) || has_neutral(grid.wiring) ? grid.nominal_voltage_of(*lane)
                                                            : grid.nominal_phase_voltage();
}

// Returns false if the channel holds no RMS voltages of the phases.
bool add_excursions(const Found& found, const pqdif::Channel& channel, const Grid& grid,
                    std::vector<Excursion>& excursions) {
  const pqdif::Series* times = channel.find(id::kSeriesValueTypeTime);
  const pqdif::Series* values = channel.find(id::kSeriesValueTypeVal);
  const pqdif::Series* lengths = channel.find(id::kSeriesValueTypeDuration);
  const std::optional<uint32_t> lane = lane_of(*channel.definition);
  const uint32_t phase = channel.definition->phase;
  const bool is_unnamed =
      phase == id::kPhaseNone || phase == id::kPhaseTotal || phase == id::kPhaseWorst;
  if (values == nullptr || lengths == nullptr ||
      values->definition().characteristic != id::kQcRms ||
      (lane ? !is_phase_or_line(*lane)
            : !is_unnamed || channel.definition->quantity_measured != id::kQmVoltage)) {
    return false;
  }
  const double nominal = nominal_of(lane, grid);
  const std::map<uint32_t, double> to_percent{
      {id::kQuVolts, 100 / nominal}, {id::kQuPercent, 1}, {id::kQuPerunit, 100}};
  const std::map<uint32_t, double> to_seconds{{id::kQuSeconds, 1},
                                              {id::kQuCycles, 1.0 / grid.nominal_frequency}};
  const auto size = to_percent.find(values->definition().units);
  const auto pace = to_seconds.find(lengths->definition().units);
  if (size == to_percent.end() || pace == to_seconds.end()) {
    return false;
  }
  const pqdif::Observation& observation = *found.observation;
  for (uint64_t index = 0; index < std::min(values->size(), lengths->size()); ++index) {
    std::optional<Utc> start = observation.triggered ? observation.triggered : observation.start;
    if (times != nullptr && index < times->size()) {
      start = time_of(found, *times, index);
    }
    excursions.push_back({lane ? std::string(kLaneNames.at(*lane).phase) : "",
                          start.value_or(Utc()),
                          start >= Utc() ? pace->second * lengths->number(index) : NAN,
                          size->second * values->number(index), nominal});
  }
  return true;
}

}  // namespace

std::vector<Event> read_stated_events(const Found& found, const Setup& setup,
                                      Omissions& omissions) {
  const std::optional<std::string_view> type = type_by_category(*found.observation);
  std::vector<Excursion> excursions;
  for (const pqdif::Channel& channel : found.channels) {
    if (kind_of(found, channel) == ChannelKind::kEvent &&
        (!type || !add_excursions(found, channel, setup.grid, excursions))) {
      omissions.add("events that are no dip, swell or interruption of a phase's voltage",
                    channel.definition->name);
    }
  }
  if (std::erase_if(excursions, std::not_fn(&Excursion::is_plausible)) > 0) {
    omissions.add("events without a possible time, magnitude or duration, such as dummy dips",
                  found.observation->name);
  }
  // Where both the phase and the line voltages are listed, those of the wiring count.
  const auto is_of_other_kind = [&](const Excursion& one) {
    return !one.phase.empty() && one.phase.ends_with('N') != has_neutral(setup.grid.wiring);
  };
  if (!std::ranges::all_of(excursions, is_of_other_kind)) {
    std::erase_if(excursions, is_of_other_kind);
  }
  return events_of(excursions, type.value_or(""), setup.config.limits);
}

// The magnitude is in the unit of the observation's base, which need not be that of its series.
std::vector<Event> read_tagged_events(const Found& found, const Setup& setup) {
  const pqdif::Observation& observation = *found.observation;
  const std::string_view type = type_by_category(observation).value_or("");
  const std::optional<Utc> start =
      observation.triggered ? observation.triggered : observation.start;
  const double nominal = setup.grid.nominal_voltage;
  const double base = number_in(observation.other, tag::kSeriesBaseQuantity).value_or(nominal);
  const Excursion whole{
      "", start.value_or(Utc()), number_in(observation.other, tag::kCharactDuration).value_or(NAN),
      100 * number_in(observation.other, tag::kCharactMagnitude).value_or(NAN) / base, nominal};
  if (type.empty() || !(start >= Utc()) || !whole.is_plausible()) {
    return {};
  }
  return events_of({whole}, type, setup.config.limits);
}

}  // namespace sagitta::pqdif_import
