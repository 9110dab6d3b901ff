#pragma once

#include "hls/compiler/kernel.hpp"

namespace sagitta::hlsc {

// Marks each sum whose terms have no bit in common, such as 8 * row + column, as a disjoint OR.
// That is only wiring, where a sum is a carry chain.
void find_concatenations(llvm::Function& top);

}  // namespace sagitta::hlsc
