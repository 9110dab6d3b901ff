// The dips, swells and interruptions that another maker's file states.
#pragma once

#include "host/formats/pqdif/import/observation.hpp"
#include "host/formats/pqdif/import/omissions.hpp"
#include "host/measure/events/event.hpp"

namespace sagitta::pqdif_import {

// Those in channels of magnitudes and durations. Each phase gives an event of its own.
std::vector<Event> read_stated_events(const Found& found, const Setup& setup, Omissions& omissions);

// The one in the observation's own category, magnitude and duration, which name no phase.
std::vector<Event> read_tagged_events(const Found& found, const Setup& setup);

}  // namespace sagitta::pqdif_import
