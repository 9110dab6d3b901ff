// Assigns every operation to a state of the kernel's state machine.
//
// Operations chain within a state while their estimated delay fits the clock. In one state each
// memory serves one read and one write, each multiplier starts one product, and one word moves on
// one stream. Loops are not pipelined.
#pragma once

#include <array>
#include <vector>

#include "hls/compiler/kernel.hpp"
#include "hls/compiler/passes.hpp"

namespace sagitta::hlsc {

constexpr unsigned kDspWideBits = 25;
constexpr unsigned kDspNarrowBits = 18;

// A kernel shares at most two: one DSP48, and an array of them for whatever does not fit 25 x 18
// bits.
struct Multiplier {
  const char* name;
  unsigned latency;
  unsigned a_width = 0;  // The wider operand; 0 if the multiplier is not needed
  unsigned b_width = 0;
};

struct Timing {
  unsigned issue = 0;   // The state that takes the operands
  unsigned result = 0;  // The state that first has the value
};

struct State {
  const llvm::BasicBlock* block = nullptr;
  // Those that issue or deliver here, in program order.
  std::vector<const llvm::Instruction*> operations;
};

struct Schedule {
  std::vector<State> states;  // A block's states are consecutive; state 0 follows reset
  llvm::DenseMap<const llvm::Instruction*, Timing> timings;
  llvm::DenseMap<const llvm::BasicBlock*, unsigned> first_states;
  std::array<Multiplier, 2> multipliers{{{"dsp", 1}, {"wide_dsp", 3}}};
};

struct Factors {
  const llvm::Value* wider;
  const llvm::Value* narrower;
  size_t multiplier;
};

Factors factors_of(const llvm::Instruction& product, const Widths& widths);

Schedule make_schedule(const Kernel& kernel, const Widths& widths);

}  // namespace sagitta::hlsc
