#pragma once

namespace llvm {
class Function;
}

namespace sagitta::hlsc {

// Rewrites the arithmetic that has no operator in hardware: division becomes a loop of one bit a
// clock, products with simple constants become shifts, and min, max and abs become selections.
void lower_arithmetic(llvm::Function& top);

}  // namespace sagitta::hlsc
