// The trends of an observation, as series of the catalogue's variables.
#pragma once

#include "host/formats/pqdif/import/channel_map.hpp"
#include "host/formats/pqdif/import/omissions.hpp"
#include "host/formats/pqdif/import/stamps.hpp"

namespace sagitta::pqdif_import {

struct TrendSeries {
  struct Point {
    Utc start;
    float value;
  };

  std::string channel;  // Its name
  Mapping mapping;
  Duration length;  // Of its intervals
  std::vector<Point> points;
};

// The usual step between a channel's values in a whole file. PQDIF does not state an interval's
// length, and one observation may hold too few values to tell it.
class StepCensus {
 public:
  void add(const Found& found, const pqdif::Channel& channel);
  std::optional<Duration> step_of(const pqdif::Channel& channel) const;

 private:
  struct Steps {
    std::optional<Utc> last;
    std::map<Duration, int64_t> counts;
  };

  std::map<std::string, Steps> channels_;
};

struct TrendReading {
  const StepCensus& steps;
  int nominal_frequency;
  Stamps stamps;
};

std::vector<TrendSeries> read_trend(const Found& found, const pqdif::Channel& channel,
                                    const TrendReading& reading, Omissions& omissions);

// "10 min", "3 s" or "2 h".
std::string describe_length(Duration length);

}  // namespace sagitta::pqdif_import
