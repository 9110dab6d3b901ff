#pragma once

#include "hls/compiler/microcode/program.hpp"

namespace sagitta::hlsc::microcode {

// The instructions in the order of their addresses, which the jumps now name. Blocks that only
// jump on are left out, and so are jumps to the next instruction. The first clears kZero.
std::vector<Instruction> make_listing(std::vector<Block> blocks);

}  // namespace sagitta::hlsc::microcode
