#pragma once

#include "hls/compiler/microcode/program.hpp"

namespace sagitta::hlsc::microcode {

// Drops what computes an unused value, and lets values that are never needed together share a
// register. The two ends of a copy share one where they can, and the copy goes.
void allocate_registers(Program& program);

}  // namespace sagitta::hlsc::microcode
