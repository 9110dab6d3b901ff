#pragma once

#include <vector>

#include "host/base/time.hpp"

namespace sagitta {

// The values of one aggregation interval.
struct Interval {
  Utc start;
  Utc end;
  std::vector<float> values;  // In the order of variable_codes()
};

}  // namespace sagitta
