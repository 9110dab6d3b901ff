#include "host/formats/pqdif/import/own_events.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/formats/pqdif/export/event_channels.hpp"
#include "host/formats/pqdif/export/events.hpp"
#include "host/measure/events/detectors/polyphase.hpp"
#include "host/measure/events/explanation_json.hpp"

namespace sagitta::pqdif_import {
namespace {

constexpr double kLongestSeconds = 1e8;

Duration duration_from(std::optional<double> seconds) {
  return seconds >= 0 && seconds < kLongestSeconds ? from_seconds(seconds.value_or(0)) : Duration();
}

void read_comments(const pqdif::Observation& observation, Event& event) {
  for (const std::string& entry : pqdif_export::comments_of(observation)) {
    const size_t equals = entry.find('=');
    const std::string name = entry.substr(0, equals);
    if (equals == std::string::npos) {
      event.note(entry == "open" ? kInfoUnfinished : printable(entry));
    } else if (name == "waveform_id") {
      event.waveform_id = entry.substr(equals + 1);
    } else if (const auto value = parse_number(entry.substr(equals + 1));
               value && name != "event_id") {
      event.details[name] = *value;
    }
  }
}

std::optional<Explanation> explanation_in(const pqdif::Observation& observation) try {
  const pqdif::Element* notes = pqdif::find(observation.other, tag::kNotes);
  return notes != nullptr ? parse_explanation(notes->text().value_or("")) : std::nullopt;
} catch (const InputError&) {
  return std::nullopt;
}

void add_phase(const Found& found, const pqdif::Channel& channel,
               const pqdif_export::EventChannel& known, Event& event) {
  const pqdif::Series* times = channel.find(id::kSeriesValueTypeTime);
  const pqdif::Series* values = channel.find(id::kSeriesValueTypeVal);
  const std::optional<Utc> start =
      times != nullptr && times->size() > 0 ? time_of(found, *times, 0) : std::nullopt;
  if (!start || values == nullptr || values->size() == 0 || !std::isfinite(values->number(0))) {
    return;
  }
  const bool is_system = std::ranges::count(kSystemTypes, event.type) > 0;
  const double magnitude = is_system ? 0 : values->number(0) / known.in_units(1);
  const Duration length = duration_from(number_in(channel.instance->other, tag::kCharactDuration));
  event.phases.push_back({known.phase, *start, *start + length, magnitude});
}

}  // namespace

std::optional<Event> read_own_event(const Found& found, const Grid& grid) {
  const pqdif::Observation& observation = *found.observation;
  Event event;
  event.id = pqdif_export::commented(observation, "event_id");
  if (!is_identifier(event.id) || !observation.category || !observation.start) {
    return std::nullopt;
  }
  const std::vector<pqdif_export::EventChannel> known = pqdif_export::event_channels(grid);
  for (const pqdif::Channel& channel : found.channels) {
    const auto match =
        std::ranges::find(known, channel.definition->name, &pqdif_export::EventChannel::name);
    for (const std::string_view type :
         match != known.end() ? match->types : std::vector<std::string_view>()) {
      if (observation.name == pqdif_export::title_of(type) + " Observation") {
        event.type = type;
        add_phase(found, channel, *match, event);
      }
    }
  }
  if (event.phases.empty()) {
    return std::nullopt;
  }
  const pqdif::Element* whole = pqdif::find(observation.other, tag::kChannelInstances);
  event.start = *observation.start;
  event.end =
      event.start +
      duration_from(whole != nullptr ? number_in(whole->children, tag::kCharactDuration) : 0);
  const bool is_lowest = event.type == kDip || event.type == kInterruption ||
                         event.type == kUnderfrequency || event.type == kUndercurrent;
  const auto [lowest, highest] = std::ranges::minmax(event.phases, {}, &PhaseEvent::magnitude);
  event.magnitude = is_lowest ? lowest.magnitude : highest.magnitude;
  event.nominal_voltage = nominal_voltage_at_extreme(event, grid);
  event.explanation = explanation_in(observation);
  read_comments(observation, event);
  return event;
}

}  // namespace sagitta::pqdif_import
