// The distance to a fault downstream, by a reactance method.
//
// At the fault, the voltage of the faulted loop is that across a resistance, and so in phase with
// the current into the fault. That current is the measured one less the load's, which is taken to
// be an impedance beyond the fault, of the size that it had before. On a radial line this is exact;
// an infeed from the far end adds an error that grows with the fault's resistance.
#pragma once

#include "host/measure/events/explain/fault_type.hpp"

namespace sagitta::explain {

// Empty if the setting `line` is not given, or the measurements cannot support a figure.
std::optional<double> distance_to_fault(const Signature& signature, const FaultType& type,
                                        const Setup& setup);

}  // namespace sagitta::explain
