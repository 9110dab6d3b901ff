// Cuts a dip into stages at the steps of its Urms(1/2) traces.
#pragma once

#include "host/measure/events/event.hpp"
#include "host/settings/setup.hpp"

namespace sagitta::explain {

struct Staging {
  std::vector<DipStage> stages;  // Still without their kinds
  std::vector<double> highest;   // Of each stage: the least that its highest phase came down to
  bool ends_with_step = false;   // The first stage does, rather than by a slow recovery or not yet
};

Staging find_stages(const Event& dip, double cycle_s, const Setup& setup);

}  // namespace sagitta::explain
