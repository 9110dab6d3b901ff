#pragma once

#include <string>

#include "hls/compiler/states/schedule.hpp"

namespace sagitta::hlsc {

// The kernel as one SystemVerilog module, with ports named as Vitis HLS names them.
//
// One process holds the states, then the memory and multiplier ports that they drive. A stream that
// cannot move stalls all of it. A simulator therefore evaluates only the present state, and nothing
// in a kernel that waits.
std::string write_module(const Kernel& kernel, const Widths& widths, const Schedule& schedule);

}  // namespace sagitta::hlsc
