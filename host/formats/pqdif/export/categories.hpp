#pragma once

#include "host/measure/events/event.hpp"
#include "host/settings/config.hpp"
#include "pqdif/ids/guid.hpp"

namespace sagitta::pqdif_export {

// An event's category by Enel GSTQ002, 5.6 and 5.8, and otherwise by IEEE 1159.
pqdif::Guid disturbance_category(const Event& event, PqdifProfile profile);

// The first type of event that has this category, or an empty text.
std::string_view type_of_category(const pqdif::Guid& category);

}  // namespace sagitta::pqdif_export
