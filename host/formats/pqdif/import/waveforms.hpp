// An observation's samples, as a waveform that the store can keep.
#pragma once

#include "host/formats/pqdif/import/observation.hpp"
#include "host/formats/pqdif/import/omissions.hpp"
#include "host/formats/pqdif/open.hpp"
#include "host/measure/events/waveform.hpp"

namespace sagitta::pqdif_import {

// `waves` are those of `found`. Returns nothing if they cannot be kept, and enters why.
std::optional<Waveform> read_waveform(const Found& found, const recording::ObservedWaves& waves,
                                      const Grid& grid, Omissions& omissions);

}  // namespace sagitta::pqdif_import
