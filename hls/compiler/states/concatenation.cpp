#include "hls/compiler/states/concatenation.hpp"

#include <llvm/Analysis/ValueTracking.h>
#include <llvm/IR/IRBuilder.h>
#include <llvm/Support/KnownBits.h>

#include "hls/compiler/passes.hpp"

namespace sagitta::hlsc {
namespace {

// Known bits see through masks and shifts, and the range bounds loop counters.
llvm::APInt possible_ones(llvm::Function& top, llvm::Value& value) {
  const llvm::KnownBits known = llvm::computeKnownBits(&value, top.getDataLayout());
  return ~(known.Zero | find_range(top, value).toKnownBits().Zero);
}

}  // namespace

void find_concatenations(llvm::Function& top) {
  for (llvm::Instruction* sum : instructions_of(top)) {
    if (sum->getOpcode() != llvm::Instruction::Add && sum->getOpcode() != llvm::Instruction::Or) {
      continue;
    }
    const llvm::APInt first = possible_ones(top, *sum->getOperand(0));
    const llvm::APInt second = possible_ones(top, *sum->getOperand(1));
    if (first.intersects(second)) {
      continue;
    }
    // The masks tell synthesis what the range has told us.
    llvm::IRBuilder<> builder(sum);
    llvm::Value* high = builder.CreateAnd(sum->getOperand(0), first);
    llvm::Value* low = builder.CreateAnd(sum->getOperand(1), second);
    sum->replaceAllUsesWith(
        builder.Insert(llvm::BinaryOperator::CreateDisjointOr(high, low), sum->getName()));
    sum->eraseFromParent();
  }
}

}  // namespace sagitta::hlsc
