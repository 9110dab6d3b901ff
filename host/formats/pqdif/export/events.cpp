#include "host/formats/pqdif/export/events.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "host/formats/pqdif/export/categories.hpp"
#include "host/measure/events/explanation_json.hpp"

namespace sagitta::pqdif_export {
namespace {

using pqdif::scalar;

constexpr uint32_t kFromLoadSide = 1;  // Values of tagCharactDisturbDirection
constexpr uint32_t kFromSourceSide = 2;

// The comment holds whatever has no tag of its own.
std::string comments_on(const Event& event) {
  std::vector<std::string> notes{"event_id=" + event.id};
  if (!event.waveform_id.empty()) {
    notes.push_back("waveform_id=" + event.waveform_id);
  }
  for (const auto& [name, value] : event.details) {
    notes.push_back(fmt::format("{}={:.3f}", name, value));
  }
  notes.insert(notes.end(), event.info.begin(), event.info.end());
  if (event.open) {
    notes.emplace_back("open");
  }
  return fmt::format("{}", fmt::join(notes, "; "));
}

// Enel's code of a system event is 1, 2 or 3 (5.7). Any other event has 0.
int system_code(const Event& event) {
  const auto* found = std::ranges::find(kSystemTypes, event.type);
  return found != kSystemTypes.end() ? static_cast<int>(found - kSystemTypes.begin()) + 1 : 0;
}

template <typename T>
pqdif::SeriesInstance one_value(T value, double base) {
  pqdif::SeriesInstance series = values_of(std::vector{value});
  series.base_quantity = base > 0 ? base : 100;
  series.scale = 1;
  series.offset = 0;
  return series;
}

struct Threshold {
  std::string_view type;
  bool on_fourth_input;
  Limit Limits::* limit;
  const pqdif::Guid& tag;
  uint32_t trigger;
};

constexpr Threshold kThresholds[]{
    {kInterruption, false, &Limits::interruption, tag::kTriggerLowLow, id::kTrigLow},
    {kDip, false, &Limits::dip, tag::kTriggerLow, id::kTrigLow},
    {kSwell, false, &Limits::swell, tag::kTriggerHigh, id::kTrigHigh},
    {kDip, true, &Limits::v4_dip, tag::kTriggerLow, id::kTrigLow},
    {kSwell, true, &Limits::v4_swell, tag::kTriggerHigh, id::kTrigHigh},
    {kUnderfrequency, false, &Limits::underfrequency, tag::kTriggerLow, id::kTrigLow},
    {kOverfrequency, false, &Limits::overfrequency, tag::kTriggerHigh, id::kTrigHigh},
    {kOverUnbalance, false, &Limits::over_unbalance, tag::kTriggerHigh, id::kTrigHigh},
    {kOverPlt, false, &Limits::over_plt, tag::kTriggerHigh, id::kTrigHigh},
    {kOverThd, false, &Limits::over_thd, tag::kTriggerHigh, id::kTrigHigh},
    {kUndercurrent, false, &Limits::undercurrent, tag::kTriggerLow, id::kTrigLow},
    {kOvercurrent, false, &Limits::overcurrent, tag::kTriggerHigh, id::kTrigHigh},
    {kInrush, false, &Limits::inrush, tag::kTriggerHighHigh, id::kTrigHigh},
    {kTransient, false, &Limits::transient, tag::kTriggerHigh, id::kTrigHigh},
};

}  // namespace

Events::Events(const Setup& setup, Definitions& definitions)
    : setup_(setup), channels_(event_channels(setup.grid)) {
  for (const EventChannel& channel : channels_) {
    define(channel.definition(), definitions);
  }
}

uint32_t Events::channel_of(const Event& event, const PhaseEvent& part) const {
  const auto found = std::ranges::find_if(channels_, [&](const EventChannel& channel) {
    return channel.phase == part.phase && std::ranges::count(channel.types, event.type) > 0;
  });
  if (found == channels_.end()) {
    throw std::logic_error(fmt::format("no PQDIF channel for {} on {}", event.type, part.phase));
  }
  return static_cast<uint32_t>(found - channels_.begin());
}

// As in the annex, the trigger is the index of a definition, and the duration of the whole stands
// beside the channels.
pqdif::Observation Events::observation_of(const std::vector<Part>& parts, Utc start,
                                          double seconds) const {
  pqdif::Observation observation{
      .start = start, .trigger_method = id::kTriggerMethChannel, .triggered = start};
  std::vector<uint32_t> triggers;
  for (const Part& part : parts) {
    observation.channels.push_back(
        {.definition = part.channel,
         .series = {one_value(part.start, 0),
                    one_value(part.value, channels_[part.channel].nominal),
                    one_value(part.seconds, 0)},
         .other = {scalar(tag::kCharactMagnitude, part.value),
                   scalar(tag::kCharactDuration, part.seconds)}});
    if (part.start == std::ranges::min(parts, {}, &Part::start).start) {
      triggers.push_back(part.channel);
    }
  }
  observation.other = {
      pqdif::vector(tag::kChannelTriggerIdx, triggers),
      pqdif::collection(tag::kChannelInstances, {scalar(tag::kCharactDuration, seconds)})};
  return observation;
}

pqdif::Observation Events::observe(const Event& event) const {
  std::vector<Part> parts;
  for (const PhaseEvent& phase : event.phases) {
    const uint32_t channel = channel_of(event, phase);
    const int code = system_code(event);
    parts.push_back({channel, phase.start,
                     code != 0 ? code : channels_[channel].in_units(phase.magnitude),
                     to_seconds(phase.end - phase.start)});
  }
  pqdif::Observation observation =
      observation_of(parts, event.start, to_seconds(event.end - event.start));
  observation.name = title_of(event.type) + " Observation";
  observation.category = disturbance_category(event, setup_.config.pqdif_profile);
  observation.other.push_back(pqdif::text(tag::kComments, comments_on(event)));
  if (event.explanation) {
    observation.other.push_back(pqdif::text(tag::kNotes, to_stored_text(event.explanation)));
  }
  if (event.has(kInfoUpstream) || event.has(kInfoDownstream)) {
    observation.other.push_back(scalar(tag::kCharactDisturbDirection,
                                       event.has(kInfoUpstream) ? kFromSourceSide : kFromLoadSide));
  }
  return observation;
}

std::optional<pqdif::Observation> Events::dummy_dip(const Event& event) const {
  const bool is_false = event.has(kInfoFalse);
  if (setup_.config.pqdif_profile != PqdifProfile::kEnel ||
      (!is_false && !event.has(kInfoUndecided))) {
    return std::nullopt;
  }
  constexpr uint32_t kFirstPhase = 0;
  const double mark = is_false ? -1 : -2;
  pqdif::Observation observation =
      observation_of({{kFirstPhase, event.end, mark, mark}}, event.end, mark);
  observation.name = "Dummy Dip Observation";
  observation.category = id::kDisturb1159ShortdurInstantSag;
  observation.other.push_back(pqdif::text(tag::kComments, "follows=" + event.id));
  return observation;
}

std::vector<pqdif::ChannelSetting> Events::settings() const {
  std::vector<pqdif::ChannelSetting> settings;
  for (const EventChannel& channel : channels_) {
    pqdif::ChannelSetting setting{.definition = static_cast<uint32_t>(settings.size())};
    uint32_t triggers = id::kTrigNone;
    for (const Threshold& threshold : kThresholds) {
      const Limit& limit = setup_.config.limits.*threshold.limit;
      if (limit.enabled && std::ranges::count(channel.types, threshold.type) > 0 &&
          threshold.on_fourth_input == (channel.phase_id == id::kPhaseRes)) {
        setting.other.push_back(scalar(threshold.tag, channel.in_units(limit.threshold)));
        triggers |= threshold.trigger;
      }
    }
    setting.other.push_back(scalar(tag::kTriggerTypeID, triggers));
    settings.push_back(std::move(setting));
  }
  return settings;
}

std::string title_of(std::string_view type) {
  std::string title(type);
  std::ranges::replace(title, '_', ' ');
  for (size_t index = 0; index < title.size(); ++index) {
    if (index == 0 || title[index - 1] == ' ') {
      title[index] = static_cast<char>(std::toupper(static_cast<unsigned char>(title[index])));
    }
  }
  return title;
}

}  // namespace sagitta::pqdif_export
