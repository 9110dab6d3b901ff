#include "host/pqdif_export/event_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "host/base/version.hpp"
#include "host/pqdif_export/categories.hpp"
#include "pqdif/ids.hpp"

namespace sagitta {
namespace {

using pqdif::collection;
using pqdif::Element;
using pqdif::scalar;
using pqdif::text;
namespace id = pqdif::id;
namespace tag = pqdif::tag;

Element series_definition(const pqdif::Guid& value_type, uint32_t units,
                          const pqdif::Guid& characteristic) {
  return collection(tag::kOneSeriesDefn,
                    {scalar(tag::kValueTypeID, value_type), scalar(tag::kQuantityUnitsID, units),
                     scalar(tag::kQuantityCharacteristicID, characteristic),
                     scalar(tag::kStorageMethodID, id::kSeriesMethodValues)});
}

Element channel_definition(const EventChannel& channel) {
  Element magnitude =
      series_definition(id::kSeriesValueTypeVal, channel.units, channel.characteristic);
  magnitude.children.push_back(scalar(tag::kSeriesNominalQuantity, channel.nominal));
  return collection(
      tag::kOneChannelDefn,
      {text(tag::kChannelName, channel.name), scalar(tag::kPhaseID, channel.phase_id),
       scalar(tag::kQuantityTypeID, id::kQtMagdurtime),
       scalar(tag::kQuantityMeasuredID, channel.quantity),
       collection(
           tag::kSeriesDefns,
           {series_definition(id::kSeriesValueTypeTime, id::kQuSeconds, id::kQcNone), magnitude,
            series_definition(id::kSeriesValueTypeDuration, id::kQuSeconds, id::kQcNone)})});
}

Element data_source(const Setup& setup, const std::vector<EventChannel>& defined) {
  std::vector<Element> channels;
  std::ranges::transform(defined, std::back_inserter(channels), channel_definition);
  return collection(
      tag::kRecDataSource,
      {scalar(tag::kDataSourceTypeID, id::kDsTypeMeasure), scalar(tag::kVendorID, id::kVendorNone),
       text(tag::kVersionDS, kProgramVersion), text(tag::kNameDS, setup.config.name),
       text(tag::kOwnerDS, ""), text(tag::kLocationDS, ""), scalar(tag::kEffective, setup.start),
       collection(tag::kChannelDefns, channels)});
}

Element monitor_settings(const Setup& setup) {
  const double volts_per_percent = setup.grid.nominal_voltage / 100;
  std::vector<Element> channels;
  for (uint32_t channel = 0; channel < setup.event_lanes().size(); ++channel) {
    channels.push_back(collection(
        tag::kOneChannelSetting,
        {scalar(tag::kChannelDefnIdx, channel),
         scalar(tag::kTriggerTypeID, id::kTrigLow | id::kTrigHigh),
         scalar(tag::kTriggerLowLow,
                setup.config.limits.interruption.threshold * volts_per_percent),
         scalar(tag::kTriggerLow, setup.config.limits.dip.threshold * volts_per_percent),
         scalar(tag::kTriggerHigh, setup.config.limits.swell.threshold * volts_per_percent)}));
  }
  // The values are final. With UseTransducer set, Gemstone would also scale the time series.
  return collection(
      tag::kRecMonitorSettings,
      {scalar(tag::kEffective, setup.start), scalar(tag::kTimeInstalled, setup.start),
       scalar(tag::kUseCalibration, false), scalar(tag::kUseTransducer, false),
       scalar(tag::kNominalFrequency, static_cast<double>(setup.grid.nominal_frequency)),
       collection(tag::kChannelSettingsArray, channels)});
}

Element one_value(double value) {
  return collection(tag::kOneSeriesInstance,
                    {pqdif::series(tag::kSeriesValues, std::vector{value})});
}

// The series are the phase's own; the characteristics are those of the polyphase event.
Element channel_instance(uint32_t index, const EventChannel& channel, const Event& event,
                         const PhaseEvent& part) {
  Element magnitude = one_value(channel.in_units(part.magnitude));
  if (channel.nominal > 0) {
    magnitude.children.push_back(scalar(tag::kSeriesBaseQuantity, channel.nominal));
  }
  return collection(tag::kOneChannelInst,
                    {scalar(tag::kChannelDefnIdx, index),
                     scalar(tag::kCharactMagnitude, channel.in_units(event.magnitude)),
                     scalar(tag::kCharactDuration, to_seconds(event.end - event.start)),
                     collection(tag::kSeriesInstances,
                                {one_value(to_seconds(part.start - event.start)), magnitude,
                                 one_value(to_seconds(part.end - part.start))})});
}

std::string observation_name(const Event& event) {
  std::vector<std::string> notes = event.info;
  if (event.open) {
    notes.emplace_back("open");
  }
  return notes.empty() ? event.type : fmt::format("{} ({})", event.type, fmt::join(notes, ", "));
}

}  // namespace

PqdifEventFile::PqdifEventFile(std::ostream& stream, const std::string& name, const Setup& setup,
                               Utc creation)
    : writer_(stream, {name, creation, "Sagitta"}), channels_(event_channels(setup)) {
  writer_.write(data_source(setup, channels_));
  writer_.write(monitor_settings(setup));
}

uint32_t PqdifEventFile::channel_of(const Event& event, const PhaseEvent& part) const {
  const auto found = std::ranges::find_if(channels_, [&](const EventChannel& channel) {
    return channel.phase == part.phase && std::ranges::count(channel.types, event.type) > 0;
  });
  if (found == channels_.end()) {
    throw std::logic_error(fmt::format("no PQDIF channel for {} on {}", event.type, part.phase));
  }
  return static_cast<uint32_t>(found - channels_.begin());
}

void PqdifEventFile::add(const Event& event) {
  std::vector<Element> channels;
  channels.reserve(event.phases.size());
  for (const PhaseEvent& part : event.phases) {
    const uint32_t index = channel_of(event, part);
    channels.push_back(channel_instance(index, channels_[index], event, part));
  }
  const auto first = std::ranges::min_element(event.phases, {}, &PhaseEvent::start);
  writer_.write(collection(
      tag::kRecObservation,
      {text(tag::kObservationName, observation_name(event)), scalar(tag::kTimeCreate, event.end),
       scalar(tag::kTimeStart, event.start), scalar(tag::kTriggerMethodID, id::kTriggerMethChannel),
       scalar(tag::kTimeTriggered, event.start),
       pqdif::series(tag::kChannelTriggerIdx, std::vector{channel_of(event, *first)}),
       scalar(tag::kObservationSerial, ++serial_),
       scalar(tag::kDisturbanceCategoryID, disturbance_category(event)),
       collection(tag::kChannelInstances, channels)}));
}

}  // namespace sagitta
