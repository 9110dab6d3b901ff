#pragma once

#include "host/events/event.hpp"
#include "pqdif/guid.hpp"

namespace sagitta {

// By Enel GSTQ002, 5.6, and otherwise by IEEE 1159.
pqdif::Guid disturbance_category(const Event& event);

}  // namespace sagitta
