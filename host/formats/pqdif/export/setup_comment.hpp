// The settings that results were measured with, as JSON in the comment of the monitor settings.
// PQDIF has no tags for most of them, and an import needs them to give the same report.
#pragma once

#include "host/settings/setup.hpp"
#include "pqdif/logical/records.hpp"

namespace sagitta::pqdif_export {

pqdif::Element setup_comment(const Setup& setup);

// Returns nothing if the settings have no such comment, or one that this version cannot read.
std::optional<Setup> read_setup_comment(const pqdif::MonitorSettings& settings);

}  // namespace sagitta::pqdif_export
