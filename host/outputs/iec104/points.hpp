// The station's information objects. A released address never changes.
#pragma once

#include "host/measure/metering/meter.hpp"

namespace sagitta::iec104 {

constexpr uint32_t kAlarmPoint = 1;
constexpr uint32_t kFirstEventPoint = 11;  // In the order of kGridTypes
constexpr uint32_t kFirstInputPoint = 101;
constexpr uint32_t kFirstOutputPoint = 201;
constexpr uint32_t kFirstCommand = 301;
constexpr uint32_t kFirstEventFigure = 401;  // A magnitude and a duration for each of kGridTypes

struct SinglePoint {
  uint32_t address;
  std::string meaning;
};

struct MeasuredPoint {
  uint32_t address;
  size_t quantity;

  // The 100 % of its deadband.
  double reference(const Setup& setup) const;
};

struct CounterPoint {
  uint32_t address;
  Flow flow;
  size_t place;
};

const std::vector<SinglePoint>& single_points();
const std::vector<MeasuredPoint>& measured_points();
const std::vector<CounterPoint>& counter_points();

// The list of points and the interoperability table, in Markdown.
std::string describe_points();

}  // namespace sagitta::iec104
