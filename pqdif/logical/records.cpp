#include "pqdif/logical/records.hpp"

#include "pqdif/ids/ids.hpp"
#include "pqdif/logical/fields.hpp"

namespace pqdif {
namespace {

// Which tag each field has, for reading and for writing.
struct Schema {
  static Guid tag_of(const Container& /*record*/) { return tag::kContainer; }
  static Guid tag_of(const DataSource& /*record*/) { return tag::kRecDataSource; }
  static Guid tag_of(const MonitorSettings& /*record*/) { return tag::kRecMonitorSettings; }
  static Guid tag_of(const Observation& /*record*/) { return tag::kRecObservation; }

  static void describe(auto& fields, Container& container) {
    fields.value(tag::kVersionInfo, container.version);
    fields.value(tag::kFileName, container.file_name);
    fields.value(tag::kCreation, container.creation);
    fields.value(tag::kApplication, container.application);
    fields.value(tag::kCompressionStyleID, container.compression_style);
    fields.value(tag::kCompressionAlgorithmID, container.compression_algorithm);
  }

  static void describe(auto& fields, SeriesDefinition& series) {
    fields.value(tag::kValueTypeID, series.value_type);
    fields.value(tag::kQuantityUnitsID, series.units);
    fields.value(tag::kQuantityCharacteristicID, series.characteristic);
    fields.value(tag::kStorageMethodID, series.storage_method);
    fields.value(tag::kSeriesNominalQuantity, series.nominal);
  }

  static void describe(auto& fields, ChannelDefinition& channel) {
    fields.value(tag::kChannelName, channel.name);
    fields.value(tag::kPhaseID, channel.phase);
    fields.value(tag::kQuantityTypeID, channel.quantity_type);
    fields.value(tag::kQuantityMeasuredID, channel.quantity_measured);
    fields.list(tag::kSeriesDefns, tag::kOneSeriesDefn, channel.series);
  }

  static void describe(auto& fields, DataSource& source) {
    fields.value(tag::kDataSourceTypeID, source.type);
    fields.value(tag::kVendorID, source.vendor);
    fields.value(tag::kNameDS, source.name);
    fields.value(tag::kOwnerDS, source.owner);
    fields.value(tag::kLocationDS, source.location);
    fields.value(tag::kSerialNumberDS, source.serial_number);
    fields.value(tag::kEffective, source.effective);
    fields.list(tag::kChannelDefns, tag::kOneChannelDefn, source.channels);
  }

  static void describe(auto& fields, ChannelSetting& channel) {
    fields.value(tag::kChannelDefnIdx, channel.definition);
    fields.value(tag::kXDSystemSideRatio, channel.system_side);
    fields.value(tag::kXDMonitorSideRatio, channel.monitor_side);
  }

  static void describe(auto& fields, MonitorSettings& settings) {
    fields.value(tag::kEffective, settings.effective);
    fields.value(tag::kTimeInstalled, settings.installed);
    fields.value(tag::kUseCalibration, settings.use_calibration);
    fields.value(tag::kUseTransducer, settings.use_transducer);
    fields.value(tag::kNominalFrequency, settings.nominal_frequency);
    fields.list(tag::kChannelSettingsArray, tag::kOneChannelSetting, settings.channels);
  }

  static void describe(auto& fields, SeriesInstance& series) {
    fields.value(tag::kSeriesBaseQuantity, series.base_quantity);
    fields.value(tag::kSeriesScale, series.scale);
    fields.value(tag::kSeriesOffset, series.offset);
    fields.value(tag::kSeriesShareChannelIdx, series.shared_channel);
    fields.value(tag::kSeriesShareSeriesIdx, series.shared_series);
    fields.value(tag::kSeriesValues, series.values);
  }

  static void describe(auto& fields, ChannelInstance& channel) {
    fields.value(tag::kChannelDefnIdx, channel.definition);
    fields.value(tag::kChannelGroupID, channel.group);
    fields.value(tag::kChannelFrequency, channel.frequency);
    fields.list(tag::kSeriesInstances, tag::kOneSeriesInstance, channel.series);
  }

  static void describe(auto& fields, Observation& observation) {
    fields.value(tag::kObservationName, observation.name);
    fields.value(tag::kTimeCreate, observation.created);
    fields.value(tag::kTimeStart, observation.start);
    fields.value(tag::kTriggerMethodID, observation.trigger_method);
    fields.value(tag::kTimeTriggered, observation.triggered);
    fields.value(tag::kDisturbanceCategoryID, observation.category);
    fields.list(tag::kChannelInstances, tag::kOneChannelInst, observation.channels);
  }
};

}  // namespace

template <typename Record>
Element to_element(Record record) {
  return collection(Schema::tag_of(record), FieldWriter<Schema>::write(record));
}

template <typename Record>
Record from_element(Element root) {
  return FieldReader<Schema>::read<Record>(std::move(root.children));
}

template Element to_element(Container);
template Element to_element(DataSource);
template Element to_element(MonitorSettings);
template Element to_element(Observation);
template Container from_element(Element);
template DataSource from_element(Element);
template MonitorSettings from_element(Element);
template Observation from_element(Element);

}  // namespace pqdif
