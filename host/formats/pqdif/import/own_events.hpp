// The events of Sagitta's own files, read back whole.
#pragma once

#include "host/formats/pqdif/import/observation.hpp"
#include "host/measure/events/event.hpp"

namespace sagitta::pqdif_import {

// Returns nothing for an observation that is no event, such as a dummy dip.
std::optional<Event> read_own_event(const Found& found, const Grid& grid);

}  // namespace sagitta::pqdif_import
