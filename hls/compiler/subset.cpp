#include "hls/compiler/subset.hpp"

#include <llvm/Demangle/Demangle.h>
#include <llvm/IR/IntrinsicInst.h>
#include <llvm/IR/Module.h>

#include "hls/compiler/kernel.hpp"
#include "hls/compiler/refusal.hpp"

namespace sagitta::hlsc {
namespace {

constexpr const char* kVariableSize = "an array's size must be a constant";

void check_type(const llvm::Instruction& instruction, const llvm::Type& type) {
  if (type.isFPOrFPVectorTy()) {
    throw Refusal(instruction, "floating point is not supported; use scaled integers");
  }
  if (type.isVectorTy() || (type.isIntegerTy() && type.getIntegerBitWidth() > 64)) {
    throw Refusal(instruction, "vectors and integers of more than 64 bits are not supported");
  }
}

void check_call(const llvm::CallBase& call) {
  const llvm::Function* callee = call.getCalledFunction();
  if (callee == nullptr) {
    throw Refusal(call, "calls through pointers and inline assembly are not supported");
  }
  const bool supported = is_stream_call(call) || llvm::isa<llvm::MinMaxIntrinsic>(call) ||
                         llvm::isa<llvm::MemCpyInst, llvm::MemSetInst>(call) ||
                         call.getIntrinsicID() == llvm::Intrinsic::abs;
  if (supported) {
    return;
  }
  const std::string name = llvm::demangle(callee->getName());
  if (call.getIntrinsicID() == llvm::Intrinsic::stacksave) {
    throw Refusal(call, kVariableSize);
  }
  if (callee->isIntrinsic()) {
    throw Refusal(call, "the built-in '" + name + "' is not supported");
  }
  if (callee->isDeclaration()) {
    throw Refusal(call,
                  "'" + name + "' has no body here; libraries and the heap are not supported");
  }
  throw Refusal(call, "recursion is not supported: '" + name + "'");
}

void check(const llvm::Instruction& instruction) {
  check_type(instruction, *instruction.getType());
  for (const llvm::Value* operand : instruction.operands()) {
    check_type(instruction, *operand->getType());
    if (llvm::isa<llvm::ConstantExpr>(operand) && operand->getType()->isIntegerTy()) {
      throw Refusal(instruction, "an address is used as a number here");
    }
  }
  if (instruction.isAtomic() || instruction.isVolatile()) {
    throw Refusal(instruction, "atomic and volatile accesses are not supported");
  }
  if (const auto* call = llvm::dyn_cast<llvm::CallBase>(&instruction)) {
    check_call(*call);
  }
  const auto* local = llvm::dyn_cast<llvm::AllocaInst>(&instruction);
  if (local != nullptr && (!local->isStaticAlloca() || local->isArrayAllocation())) {
    throw Refusal(instruction, kVariableSize);
  }
}

bool is_only_a_hint(const llvm::Instruction& instruction) {
  const auto* intrinsic = llvm::dyn_cast<llvm::IntrinsicInst>(&instruction);
  if (intrinsic == nullptr) {
    return false;
  }
  const bool unused_hint = intrinsic->isAssumeLikeIntrinsic() && intrinsic->use_empty();
  return unused_hint || intrinsic->getIntrinsicID() == llvm::Intrinsic::stackrestore;
}

}  // namespace

void enforce_subset(llvm::Function& top) {
  if (!top.getReturnType()->isVoidTy()) {
    throw Refusal(top, "a top function returns void; write results to a stream");
  }
  if (top.getParent()->getNamedGlobal("llvm.global_ctors") != nullptr) {
    throw Refusal(top, "a global in this file needs a constructor at run time; make it constexpr");
  }
  for (llvm::Instruction* instruction : instructions_of(top)) {
    if (is_only_a_hint(*instruction)) {
      instruction->eraseFromParent();
    } else {
      check(*instruction);
    }
  }
}

}  // namespace sagitta::hlsc
