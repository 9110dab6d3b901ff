// One connection's frames, numbers and timers (IEC 60870-5-104, 5).
#pragma once

#include <atomic>

#include "host/base/net/stream.hpp"
#include "host/outputs/iec104/dialogue.hpp"

namespace sagitta::iec104 {

// Returns when the centre has left, broken the protocol, let a timer run out, or lost its place in
// the list of centres. `started` counts the connections on which data flow.
void serve_centre(net::Stream& stream, const Station& station, std::atomic<int>& started);

}  // namespace sagitta::iec104
