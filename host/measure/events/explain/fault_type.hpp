// A fault's type, from the changes of the symmetrical components.
//
// Seen from the phase about which a fault is symmetrical, the negative sequence changes by k times
// the positive. k is 1 for a fault from that phase to earth, -1 for one between the other two,
// between -1 and 0 if those touch earth too, and 0 for three phases. Each step to the next phase
// turns k by 120 degrees, and a Dy transformer turns it by 60 and takes the zero sequence away.
#pragma once

#include "host/measure/events/explain/signature.hpp"

namespace sagitta::explain {

struct FaultType {
  enum class Kind : uint8_t { kToEarth, kTwoPhases, kTwoPhasesToEarth, kThreePhases };

  Kind kind;
  PhaseOrder order;  // From the phase about which the fault is symmetrical
  bool is_beyond_transformer = false;

  std::string name() const;
};

// `by_currents` says that the fault is downstream, and that its currents can be trusted. Empty if
// the changes fit no fault.
std::optional<FaultType> classify_fault(const Signature& signature, bool by_currents,
                                        bool is_upstream, const Setup& setup);

}  // namespace sagitta::explain
