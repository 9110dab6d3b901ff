// The figures of one event, as HTML with SVG. Times count from the event's start.
#pragma once

#include "host/formats/recording/status_changes.hpp"
#include "host/measure/events/event.hpp"
#include "host/measure/events/waveform.hpp"

namespace sagitta::report {

// The voltages and currents; the status channels that change meanwhile; and the phasors before the
// event and in it.
std::string waveform_figures(const Waveform& waveform,
                             const std::vector<recording::StatusChannel>& status);

// Empty for an event without traces.
std::string rms_figure(const Event& event, const Setup& setup);

}  // namespace sagitta::report
