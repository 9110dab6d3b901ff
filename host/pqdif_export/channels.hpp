// The event channels of Enel GSTQ002, 5.5, and the events that each one carries.
#pragma once

#include <vector>

#include "host/config/setup.hpp"
#include "pqdif/guid.hpp"

namespace sagitta {

struct EventChannel {
  std::string name;
  std::vector<std::string_view> types;
  std::string phase;  // As an event names it
  uint32_t phase_id;
  uint32_t quantity;
  uint32_t units;
  pqdif::Guid characteristic;
  double nominal;  // Of which an event's magnitude is a percentage; 0 if it is in these units

  double in_units(double magnitude) const {
    return nominal > 0 ? magnitude * nominal / 100 : magnitude;
  }
};

// The event voltages come first.
std::vector<EventChannel> event_channels(const Setup& setup);

}  // namespace sagitta
