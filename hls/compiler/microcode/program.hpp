// The program of a sequencer: a small processor that does one operation a clock.
//
// Its registers hold integers sign-extended to the width of its word, so true is -1.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "hls/compiler/multipliers.hpp"

namespace sagitta::hlsc::microcode {

// `a` is a register, and `b` a register or a constant.
enum class Opcode : uint8_t {
  kJump,  // To `place`. It is 0, so that a reset leaves a jump to the start
  kJumpIf,
  kJumpUnless,
  kMultiply,  // Starts a * b, which a kLoad fetches
  kLoad,      // result = source `place`
  kStore,     // Sink `place` = a
  kAddress,   // The next kLoad or kStore of memory `place` is at a + b
  kAdd,       // result = a + b
  kAdd32,     // Likewise, sign-extended from 32 bits
  kMoveIf,    // result = b, if the flag is set
  kMoveUnless,
  kSubtract,
  kSubtract32,
  kEqual,  // flag = a == b
  kLess,
  kAtMost,
  kLessUnsigned,
  kAtMostUnsigned,
  kAnd,
  kOr,
  kXor,
  kShiftLeft,
  kShiftLeft32,
  kShiftRight,  // With the sign
};

using Register = unsigned;
constexpr Register kZero = 0;  // Holds 0

struct Operand {
  Register held_in = kZero;
  std::optional<int64_t> constant = std::nullopt;
};

struct Instruction {
  Opcode opcode = Opcode::kJump;
  std::optional<Register> result = std::nullopt;
  Register a = kZero;
  Operand b = {};
  size_t place = 0;
  std::string origin = {};  // The line of C++

  bool is_jump() const { return opcode <= Opcode::kJumpUnless; }
  bool may_keep_result() const {
    return opcode == Opcode::kMoveIf || opcode == Opcode::kMoveUnless;
  }
  bool is_copy() const { return opcode == Opcode::kAdd && a == kZero && !b.constant; }
};

struct Port {
  enum class Kind : uint8_t {
    kStream,
    kMemory,
    kWord,  // Of an argument
    kProduct,
  };

  Kind kind;
  size_t index = 0;  // Among the kernel's streams or memories; for kWord, among its arguments
  uint64_t word = 0;
  unsigned bits = 0;  // Of a word, those that are used
};

// Jumps name blocks, and each block ends with a kJump.
using Block = std::vector<Instruction>;

struct Program {
  std::vector<Block> blocks;
  Register registers = kZero + 1;
  unsigned word_bits = 0;
  std::vector<Port> sources;
  std::vector<Port> sinks;
  Multiplier multiplier;
};

}  // namespace sagitta::hlsc::microcode
