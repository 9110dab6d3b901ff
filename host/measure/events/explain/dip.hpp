// Explains a dip: its stages, its cause, and a fault's figures. docs/faults.md gives the rules.
#pragma once

#include "host/measure/events/event.hpp"
#include "host/measure/events/explain/oscillogram.hpp"

namespace sagitta::explain {

// The dip must have its labels, and the oscillogram its point 0 at the dip's start.
Explanation explain_dip(const Event& dip, const Oscillogram& record, const Setup& setup);

}  // namespace sagitta::explain
