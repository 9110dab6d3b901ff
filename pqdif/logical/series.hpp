// The values of an observation's series, with sharing, increments and scaling worked out
// (IEEE 1159.3, 5.5). Nothing is copied or expanded, so what they are made from must outlive them.
#pragma once

#include "pqdif/logical/records.hpp"
#include "pqdif/physical/limits.hpp"

namespace pqdif {

class Series {
 public:
  // Throws an Error for a malformed increment series, or a shared one without a master.
  Series(const SeriesDefinition& definition, const SeriesInstance& instance,
         const Observation& observation, double transducer_ratio, const Limits& limits = {});

  const SeriesDefinition& definition() const { return *definition_; }
  uint64_t size() const { return size_; }

  // The vector as it is stored, for time stamps, GUIDs and text.
  const Element& stored() const { return *stored_; }

  // NaN if it is no real number.
  double number(uint64_t index) const;
  std::optional<std::complex<double>> complex(uint64_t index) const;

  // For a time series, however it is stored: seconds after the observation's start. NaN if it
  // cannot be told.
  double seconds(uint64_t index, Time start, std::optional<double> nominal_frequency) const;

 private:
  // Values at one rate.
  struct Run {
    uint64_t first_index;
    double first;
    double step;
  };

  void read_runs(const Limits& limits);

  const SeriesDefinition* definition_;
  const Element* stored_;
  uint64_t size_ = 0;
  double scale_ = 1;
  double offset_ = 0;
  std::vector<Run> runs_;  // Of an increment series
};

struct Channel {
  const ChannelDefinition* definition;
  const ChannelInstance* instance;
  std::vector<Series> series;  // Those that are both defined and present

  // The first of this value type, or null.
  const Series* find(const Guid& value_type) const;
};

// Where the settings ask for it, volts, amperes, powers and energies include the transducer's
// ratio. Calibration is not applied, since the standard gives no formula. Throws an Error.
std::vector<Channel> resolve(const Observation& observation, const DataSource& source,
                             const MonitorSettings* settings, const Limits& limits = {});

// What to store for `count` values that are `step` apart, with ID_SERIES_METHOD_INCREMENT.
Element increments(uint32_t count, double step);

}  // namespace pqdif
