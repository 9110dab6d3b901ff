#pragma once

#include "host/measure/aggregation/aggregator.hpp"
#include "host/measure/quantities/flicker.hpp"
#include "host/settings/setup.hpp"

namespace sagitta {

// Lets a run go on with the intervals that the one before left in progress, which are then flagged.
struct Handover {
  Setup setup;
  std::optional<Aggregator::Progress> progress;
  FlickerStatistics::Histograms flicker{};  // Of the 10 min in progress
};

}  // namespace sagitta
