// A dip's validity (Enel GSTQ002, 5.9) and direction, from the samples around its start.
//
// Validity. An earth fault on an isolated network, or its clearing, can saturate the voltage
// transformers, which then show a dip that the network does not have. Saturation on one side makes
// a second harmonic. So does energising a power transformer, whose dip is real, but that leaves the
// zero sequence low. A cycle therefore counts as saturated if it has both. A dip is real all the
// same if the currents change with it, or if it is there before the saturation. This rule is our
// own, an approximation of the one that Enel refers to.
//
// Direction. A fault downstream draws its current through the source's impedance, so the change of
// voltage is -Z times the change of current, for a small and inductive Z. A dip from upstream acts
// on the load, and the sign is the other.
#pragma once

#include "host/measure/events/event.hpp"
#include "host/measure/events/explain/oscillogram.hpp"

namespace sagitta::explain {

// Entries for the dip's info. The oscillogram has its point 0 at the dip's start. Call this once it
// reaches ten cycles on, by when it is known whether the dip ended in the cycles that count.
std::vector<std::string> label_dip(const Event& dip, const Oscillogram& record, const Setup& setup);

}  // namespace sagitta::explain
