// RMS values, cycle by cycle, and the dips, swells and interruptions in them.
#pragma once

#include "host/formats/pqdif/import/observation.hpp"
#include "host/measure/events/event.hpp"

namespace sagitta::pqdif_import {

// The observation's traces of voltages and currents. `value_type` is the series to prefer.
std::vector<Trace> read_traces(const Found& found, const pqdif::Guid& value_type);

// Judges the traces by the setup's thresholds, as IEC 61000-4-30, 5.4 and 5.5 do Urms(1/2).
std::vector<Event> find_events_in_traces(const Found& found, const Setup& setup);

}  // namespace sagitta::pqdif_import
