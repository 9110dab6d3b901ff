#pragma once

#include <string>

#include "hls/compiler/kernel.hpp"
#include "hls/compiler/microcode/program.hpp"

namespace sagitta::hlsc::microcode {

// The SystemVerilog module that holds the program and runs it. In one clock it reads two registers,
// operates on them and writes the result, while it fetches the next instruction: nothing overlaps
// but the multiplier, so there are no hazards and a jump costs one clock.
std::string write_sequencer(const Kernel& kernel, const Program& program);

}  // namespace sagitta::hlsc::microcode
