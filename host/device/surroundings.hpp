#pragma once

#include <functional>
#include <memory>

#include "host/clock/fabric_clock.hpp"
#include "host/fabric/fabric.hpp"
#include "host/logbook/logbook.hpp"

namespace sagitta {

// All that an instrument on a live fabric needs from outside, so that tests can run days of it.
struct Surroundings {
  std::function<std::unique_ptr<Fabric>()> open_fabric;
  std::function<SystemTime()> system_time;
  std::function<void(Duration)> sleep;
  // Asked several times a second, in whatever state the fabric is.
  std::function<bool()> keep_going;
  // Makes an entry in the logbook.
  std::function<void(Severity, std::string_view kind, std::string_view cause,
                     std::string_view effect)>
      note;
};

}  // namespace sagitta
