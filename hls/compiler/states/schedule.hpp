// Assigns every operation to a state of the kernel's state machine.
//
// Operations chain within a state while their estimated delay fits the clock. In one state each
// memory serves one read and one write, the array of DSP48s starts one product, and one word moves
// on one stream. Loops are not pipelined.
#pragma once

#include <vector>

#include "hls/compiler/kernel.hpp"
#include "hls/compiler/multipliers.hpp"
#include "hls/compiler/passes.hpp"

namespace sagitta::hlsc {

// A deeper memory is block RAM.
constexpr uint64_t kDeepestLutMemory = 128;

struct Timing {
  unsigned issue = 0;   // The state that takes the operands
  unsigned result = 0;  // The state that first has the value
};

struct State {
  const llvm::BasicBlock* block = nullptr;
  // Those that issue or deliver here, in program order.
  std::vector<const llvm::Instruction*> operations;
};

// Phis, and what is written out with its users, have no timing.
struct Schedule {
  std::vector<State> states;  // A block's states are consecutive; state 0 follows reset
  llvm::DenseMap<const llvm::Instruction*, Timing> timings;
  llvm::DenseMap<const llvm::BasicBlock*, unsigned> first_states;
  Multiplier dsp_array;  // Shared by the wide products
};

// Whether the operation only picks or repeats bits. It then has neither a state nor a register, and
// is written out wherever it is used.
bool is_wiring(const Kernel& kernel, const llvm::Value& value);

struct Factors {
  const llvm::Value* wider;
  const llvm::Value* narrower;
  bool fit_one_dsp;  // Which is then theirs alone: that costs less than multiplexers would
};

Factors factors_of(const llvm::Instruction& product, const Widths& widths);

// The product, if any, whose DSP48 also makes this sum. Like wiring, it is written out with its
// user.
const llvm::Instruction* accumulated_by(const llvm::Instruction& sum, const Widths& widths);
bool is_accumulated(const llvm::Instruction& product, const Widths& widths);

Schedule make_schedule(const Kernel& kernel, const Widths& widths);

}  // namespace sagitta::hlsc
