#pragma once

#include "host/measure/events/event.hpp"

namespace sagitta {

// An event in plain words, without a full stop: "Earth fault on L1, downstream, about 7.3 km away;
// 2.1 kA, cleared in 120 ms".
std::string sentence_of(const Event& event);

// "AN" and "AG" are L1, "AB" is L1–L2, and "NG" is the neutral.
std::string conductors_of(std::string_view phase);

// "230 V", or "2.1 kA".
std::string with_unit(double value, std::string_view unit);

}  // namespace sagitta
