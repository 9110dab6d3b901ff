// The host's measurement chain: records in; intervals, events and waveforms out.
// It takes all its time from the records.
#pragma once

#include "host/fabric/fabric.hpp"
#include "host/measure/events/conditions.hpp"
#include "host/measure/handover.hpp"
#include "host/measure/listener.hpp"
#include "host/settings/setup.hpp"

namespace sagitta {

// A run as a whole.
struct Summary {
  std::vector<float> values;  // In the order of variable_codes()
  Utc end;                    // Of the last valid samples
  Duration missing{};         // In gaps before that
  bool clipped = false;
  // No window was complete, so the RMS values come from Urms(1/2) and there are no others.
  bool from_half_cycles = false;
};

// Starts the fabric, measures until its signal ends, and stops it. What was measured before a
// FabricFault still reaches the listener.
Summary measure(Fabric& fabric, const Setup& setup, Listener& listener,
                const Conditions& conditions = {}, Handover* handover = nullptr);

}  // namespace sagitta
