#pragma once

#include "hls/compiler/kernel.hpp"
#include "hls/compiler/microcode/program.hpp"
#include "hls/compiler/passes.hpp"

namespace sagitta::hlsc::microcode {

// The instructions for a kernel, with a register of its own for each value.
Program select_instructions(const Kernel& kernel, const Widths& widths);

}  // namespace sagitta::hlsc::microcode
