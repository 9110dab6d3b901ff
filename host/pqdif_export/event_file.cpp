#include "host/pqdif_export/event_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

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

uint32_t phase_id(uint32_t lane) {
  static const std::map<uint32_t, uint32_t> ids{
      {abi::kLaneV1, id::kPhaseAn},  {abi::kLaneV2, id::kPhaseBn},  {abi::kLaneV3, id::kPhaseCn},
      {abi::kLaneU12, id::kPhaseAb}, {abi::kLaneU23, id::kPhaseBc}, {abi::kLaneU31, id::kPhaseCa}};
  return ids.at(lane);
}

Element series_definition(const pqdif::Guid& value_type, uint32_t units,
                          const pqdif::Guid& characteristic) {
  return collection(tag::kOneSeriesDefn,
                    {scalar(tag::kValueTypeID, value_type), scalar(tag::kQuantityUnitsID, units),
                     scalar(tag::kQuantityCharacteristicID, characteristic),
                     scalar(tag::kStorageMethodID, id::kSeriesMethodValues)});
}

Element channel_definition(uint32_t lane, double nominal_voltage) {
  const std::string_view phase = kLaneNames.at(lane).phase;
  Element magnitude = series_definition(id::kSeriesValueTypeVal, id::kQuVolts, id::kQcRms);
  magnitude.children.push_back(scalar(tag::kSeriesNominalQuantity, nominal_voltage));
  return collection(
      tag::kOneChannelDefn,
      {text(tag::kChannelName, fmt::format("Voltage Event Phase {}-{}", phase[0], phase[1])),
       scalar(tag::kPhaseID, phase_id(lane)), scalar(tag::kQuantityTypeID, id::kQtMagdurtime),
       scalar(tag::kQuantityMeasuredID, id::kQmVoltage),
       collection(
           tag::kSeriesDefns,
           {series_definition(id::kSeriesValueTypeTime, id::kQuSeconds, id::kQcNone), magnitude,
            series_definition(id::kSeriesValueTypeDuration, id::kQuSeconds, id::kQcNone)})});
}

Element data_source(const Setup& setup) {
  std::vector<Element> channels;
  for (const uint32_t lane : setup.event_lanes()) {
    channels.push_back(channel_definition(lane, setup.grid.nominal_voltage));
  }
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
         scalar(tag::kTriggerLowLow, setup.config.interruption_threshold * volts_per_percent),
         scalar(tag::kTriggerLow, setup.config.dip_threshold * volts_per_percent),
         scalar(tag::kTriggerHigh, setup.config.swell_threshold * volts_per_percent)}));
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
Element channel_instance(uint32_t channel, const Event& event, const PhaseEvent& part) {
  const double volts_per_percent = event.nominal_voltage / 100;
  Element magnitude = one_value(part.magnitude * volts_per_percent);
  magnitude.children.push_back(scalar(tag::kSeriesBaseQuantity, event.nominal_voltage));
  return collection(tag::kOneChannelInst,
                    {scalar(tag::kChannelDefnIdx, channel),
                     scalar(tag::kCharactMagnitude, event.magnitude * volts_per_percent),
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
    : writer_(stream, {name, creation, "Sagitta"}), lanes_(setup.event_lanes()) {
  writer_.write(data_source(setup));
  writer_.write(monitor_settings(setup));
}

uint32_t PqdifEventFile::channel_of(const PhaseEvent& part) const {
  const auto phase_of = [](uint32_t lane) {
    return kLaneNames.at(lane).phase;
  };
  return static_cast<uint32_t>(std::ranges::find(lanes_, part.phase, phase_of) - lanes_.begin());
}

void PqdifEventFile::add(const Event& event) {
  std::vector<Element> channels;
  channels.reserve(event.phases.size());
  for (const PhaseEvent& part : event.phases) {
    channels.push_back(channel_instance(channel_of(part), event, part));
  }
  const auto first = std::ranges::min_element(event.phases, {}, &PhaseEvent::start);
  writer_.write(collection(
      tag::kRecObservation,
      {text(tag::kObservationName, observation_name(event)), scalar(tag::kTimeCreate, event.end),
       scalar(tag::kTimeStart, event.start), scalar(tag::kTriggerMethodID, id::kTriggerMethChannel),
       scalar(tag::kTimeTriggered, event.start),
       pqdif::series(tag::kChannelTriggerIdx, std::vector{channel_of(*first)}),
       scalar(tag::kObservationSerial, ++serial_),
       scalar(tag::kDisturbanceCategoryID,
              disturbance_category(event.type, event.end - event.start)),
       collection(tag::kChannelInstances, channels)}));
}

}  // namespace sagitta
