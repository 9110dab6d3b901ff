// A variable that passes through nested loops and branches is a chain of phis, each of which would
// be a register with a multiplexer. Those that never hold values at the same time share one.
#pragma once

#include <llvm/IR/Instructions.h>

#include "hls/compiler/kernel.hpp"
#include "hls/compiler/passes.hpp"

namespace sagitta::hlsc {

// For each phi, the one whose register it uses; that may be itself.
using RegisterOwners = llvm::DenseMap<const llvm::PHINode*, const llvm::PHINode*>;

RegisterOwners share_registers(const Kernel& kernel, const Widths& widths);

}  // namespace sagitta::hlsc
