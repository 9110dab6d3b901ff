// The logical layer of IEEE 1159.3: the four kinds of record, as plain structures.
//
// Each keeps in `other` the elements that it has no field for, or that are not of the standard's
// type, so a record that is read and written again loses nothing. Reading never fails: what is
// absent has its default, and what is mandatory is then written with it.
#pragma once

#include "pqdif/physical/element.hpp"

namespace pqdif {

using Elements = std::vector<Element>;

struct Container {
  std::vector<uint32_t> version{1, 5, 1, 5};  // The writer's, then the oldest that can read it
  std::string file_name{};
  std::optional<Time> creation{};
  std::optional<std::string> application{};
  uint32_t compression_style = 0;
  uint32_t compression_algorithm = 0;
  Elements other{};
};

struct SeriesDefinition {
  Guid value_type{};
  uint32_t units = 0;
  Guid characteristic{};
  uint32_t storage_method = 1;  // ID_SERIES_METHOD_VALUES
  std::optional<double> nominal{};
  Elements other{};
};

struct ChannelDefinition {
  std::string name{};
  uint32_t phase = 0;
  Guid quantity_type{};
  uint32_t quantity_measured = 0;
  std::vector<SeriesDefinition> series{};
  Elements other{};
};

struct DataSource {
  Guid type{};
  std::optional<Guid> vendor{};
  std::string name{};
  std::string owner{};
  std::string location{};
  std::optional<std::string> serial_number{};
  std::optional<Time> effective{};
  std::vector<ChannelDefinition> channels{};
  Elements other{};
};

struct ChannelSetting {
  uint32_t definition = 0;
  std::optional<double> system_side{};  // Of the transducer's ratio
  std::optional<double> monitor_side{};
  Elements other{};
};

struct MonitorSettings {
  std::optional<Time> effective{};
  std::optional<Time> installed{};
  bool use_calibration = false;
  bool use_transducer = false;
  std::optional<double> nominal_frequency{};
  std::vector<ChannelSetting> channels{};
  Elements other{};
};

// Either has values, or shares those of another series in its observation.
struct SeriesInstance {
  std::optional<Element> values{};  // A vector tagged tagSeriesValues
  std::optional<uint32_t> shared_channel{};
  std::optional<uint32_t> shared_series{};
  std::optional<double> scale{};
  std::optional<double> offset{};
  std::optional<double> base_quantity{};
  Elements other{};
};

struct ChannelInstance {
  std::optional<uint32_t> definition{};  // Its index in the data source
  std::optional<int16_t> group{};        // The order of a harmonic
  std::optional<double> frequency{};
  std::vector<SeriesInstance> series{};
  Elements other{};
};

struct Observation {
  std::string name{};
  std::optional<Time> created{};
  std::optional<Time> start{};
  uint32_t trigger_method = 0;
  std::optional<Time> triggered{};
  std::optional<Guid> category{};
  std::vector<ChannelInstance> channels{};
  Elements other{};
};

// For the four kinds of record.
template <typename Record>
Element to_element(Record record);

template <typename Record>
Record from_element(Element root);

}  // namespace pqdif
