#pragma once

namespace llvm {
class Function;
}

namespace sagitta::hlsc {

// Drops what means nothing in hardware from a flattened function, and throws a Refusal for the
// first thing that is outside the subset. Pointers are judged later, when they are resolved.
void enforce_subset(llvm::Function& top);

}  // namespace sagitta::hlsc
