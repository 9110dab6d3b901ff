// A listing as the contents of two ROMs. An instruction is {opcode, result, first, second}:
//
//   result   the register to write; for kAddress the memory, and for kStore the sink
//   first    the register of `a`
//   second   the register of `b`, or with its top bit set a constant's index; for kLoad the source
//
// A jump has its address in the three fields together.
#pragma once

#include "hls/compiler/microcode/program.hpp"

namespace sagitta::hlsc::microcode {

struct Format {
  unsigned register_bits;
  unsigned constant_bits;
  unsigned address_bits;
  unsigned result_bits;
  unsigned second_bits;
};

// Declares the opcodes by name, and the arrays `microcode` and `constants`.
Format write_roms(const Program& program, size_t memories, Text& text);

}  // namespace sagitta::hlsc::microcode
