// Everything that LLVM's own passes and analyses do for the compiler.
#pragma once

#include <llvm/ADT/DenseMap.h>
#include <llvm/IR/ConstantRange.h>

#include <string>

namespace llvm {
class Function;
class Module;
class Value;
}  // namespace llvm

namespace sagitta::hlsc {

// Inlines everything into the function called `name`, and drops the rest of the module.
llvm::Function& flatten(llvm::Module& module, const std::string& name);

// Scalar clean-up, without InstCombine: its rewrites suit CPUs, and bring in dozens of intrinsics.
void optimise(llvm::Function& top);

// For each integer, the fewest bits from which sign extension gives it back.
using Widths = llvm::DenseMap<const llvm::Value*, unsigned>;
Widths find_widths(llvm::Function& top);

// As above, for constants too.
unsigned width_of(const Widths& widths, const llvm::Value& value);

// The signed values that an integer of `top` can take.
llvm::ConstantRange find_range(llvm::Function& top, llvm::Value& value);

}  // namespace sagitta::hlsc
