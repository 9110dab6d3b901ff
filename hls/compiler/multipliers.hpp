// The SystemVerilog of a shared multiplier: <name>_a times <name>_b arrives in <name>_p.
#pragma once

#include "hls/compiler/schedule.hpp"
#include "hls/compiler/text.hpp"

namespace sagitta::hlsc {

void declare_multiplier(const Multiplier& unit, Text& text);

// What it does in each clock in which the kernel is not stalled.
void advance_multiplier(const Multiplier& unit, Text& text);

}  // namespace sagitta::hlsc
