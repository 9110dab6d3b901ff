// The standard's names for identifiers.
#pragma once

#include <string>

#include "pqdif/ids/guid.hpp"

namespace pqdif {

// "tagNameDS" or "ID_QT_WAVEFORM"; the GUID's own text if it has no name.
std::string name_of(const Guid& identifier);

// "ID_PHASE_AN" for the value 1 of tagPhaseID; empty if it has no name.
std::string name_of(const Guid& tag, uint32_t value);

}  // namespace pqdif
