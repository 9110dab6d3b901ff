#include "hls/compiler/arithmetic.hpp"

#include <llvm/Analysis/ValueTracking.h>
#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/IntrinsicInst.h>
#include <llvm/Support/KnownBits.h>
#include <llvm/Transforms/Utils/BasicBlockUtils.h>

#include "hls/compiler/kernel.hpp"
#include "hls/compiler/passes.hpp"

namespace sagitta::hlsc {
namespace {

using Builder = llvm::IRBuilder<>;

struct Operand {
  llvm::Value* value;
  unsigned bits;  // That its magnitude fits
};

struct Division {
  llvm::Value* quotient;
  llvm::Value* remainder;
};

llvm::Value* negate_if(Builder& builder, llvm::Value* condition, llvm::Value* value) {
  return builder.CreateSelect(condition, builder.CreateNeg(value), value);
}

llvm::Value* absolute(Builder& builder, llvm::Value* value) {
  return negate_if(builder, builder.CreateIsNeg(value), value);
}

// Restoring division. The dividend leaves a shift register at the top as the quotient enters it.
Division divide_unsigned(Builder& builder, Operand dividend, Operand divisor) {
  const auto* constant = llvm::dyn_cast<llvm::ConstantInt>(divisor.value);
  if (constant != nullptr && constant->getValue().isPowerOf2()) {
    return {builder.CreateLShr(dividend.value, constant->getValue().logBase2()),
            builder.CreateAnd(dividend.value, constant->getValue() - 1)};
  }

  const unsigned steps = std::max(dividend.bits, 2U);
  llvm::Type* shifter_type = builder.getIntNTy(steps);
  // The rest has a sign where there is room, which saves a comparison. It never exceeds the
  // dividend.
  const bool has_sign = divisor.bits + 2 <= 64;
  llvm::Type* rest_type = builder.getIntNTy(has_sign ? divisor.bits + 2 : 64);
  llvm::Value* loaded = builder.CreateZExtOrTrunc(dividend.value, shifter_type);
  llvm::Value* subtrahend = builder.CreateZExtOrTrunc(divisor.value, rest_type);
  llvm::BasicBlock* before = builder.GetInsertBlock();
  llvm::Instruction* after = &*builder.GetInsertPoint();
  llvm::Instruction* inside =
      llvm::SplitBlockAndInsertSimpleForLoop(builder.getInt8(steps), after).first;

  builder.SetInsertPoint(inside);
  llvm::PHINode* shifter = builder.CreatePHI(shifter_type, 2);
  llvm::PHINode* rest = builder.CreatePHI(rest_type, 2);
  llvm::Value* top_bit =
      builder.CreateZExtOrTrunc(builder.CreateLShr(shifter, steps - 1), rest_type);
  llvm::Value* trial = builder.CreateOr(
      builder.CreateShl(rest, 1, "", /*HasNUW=*/true, /*HasNSW=*/has_sign), top_bit);
  llvm::Value* excess = builder.CreateSub(trial, subtrahend, "", /*HasNUW=*/false, has_sign);
  llvm::Value* falls_short =
      has_sign ? builder.CreateIsNeg(excess) : builder.CreateICmpULT(trial, subtrahend);
  llvm::Value* next_rest = builder.CreateSelect(falls_short, trial, excess);
  llvm::Value* shifted = builder.CreateShl(shifter, 1);
  llvm::Value* next_shifter =
      builder.CreateSelect(falls_short, shifted, builder.CreateOr(shifted, 1));
  shifter->addIncoming(loaded, before);
  shifter->addIncoming(next_shifter, inside->getParent());
  rest->addIncoming(llvm::Constant::getNullValue(rest_type), before);
  rest->addIncoming(next_rest, inside->getParent());

  builder.SetInsertPoint(after);
  llvm::Type* type = dividend.value->getType();
  return {builder.CreateZExtOrTrunc(next_shifter, type),
          builder.CreateZExtOrTrunc(next_rest, type)};
}

// An unsigned operand that could have its top bit set needs every bit of its type.
Operand unsigned_operand(llvm::Value* value, const Widths& widths, const llvm::DataLayout& layout) {
  const unsigned known_bits = llvm::computeKnownBits(value, layout).countMaxActiveBits();
  const bool sign_is_clear = known_bits < type_bits(*value);
  return {value,
          sign_is_clear ? std::min(known_bits, width_of(widths, *value)) : type_bits(*value)};
}

llvm::Value* lower_division(Builder& builder, llvm::Instruction& operation, const Widths& widths) {
  llvm::Value* a = operation.getOperand(0);
  llvm::Value* b = operation.getOperand(1);
  const unsigned opcode = operation.getOpcode();
  if (opcode == llvm::Instruction::UDiv || opcode == llvm::Instruction::URem) {
    const llvm::DataLayout& layout = operation.getDataLayout();
    const Division result = divide_unsigned(builder, unsigned_operand(a, widths, layout),
                                            unsigned_operand(b, widths, layout));
    return opcode == llvm::Instruction::UDiv ? result.quotient : result.remainder;
  }
  const Operand dividend{absolute(builder, a), width_of(widths, *a)};
  const Operand divisor{absolute(builder, b), width_of(widths, *b)};
  const Division result = divide_unsigned(builder, dividend, divisor);
  if (opcode == llvm::Instruction::SRem) {
    return negate_if(builder, builder.CreateIsNeg(a), result.remainder);
  }
  return negate_if(builder, builder.CreateIsNeg(builder.CreateXor(a, b)), result.quotient);
}

// Null if the product needs a multiplier.
llvm::Value* lower_product(Builder& builder, llvm::Instruction& product) {
  const unsigned side = llvm::isa<llvm::ConstantInt>(product.getOperand(0)) ? 0 : 1;
  const auto* constant = llvm::dyn_cast<llvm::ConstantInt>(product.getOperand(side));
  if (constant == nullptr || constant->isZero() || constant->getValue().popcount() > 2) {
    return nullptr;
  }
  llvm::Value* factor = product.getOperand(1 - side);
  llvm::Value* high = builder.CreateShl(factor, constant->getValue().logBase2());
  if (constant->getValue().isPowerOf2()) {
    return high;
  }
  return builder.CreateAdd(high, builder.CreateShl(factor, constant->getValue().countr_zero()));
}

llvm::Value* lower(llvm::Instruction& instruction, const Widths& widths) {
  Builder builder(&instruction);
  if (instruction.isIntDivRem()) {
    return lower_division(builder, instruction, widths);
  }
  if (instruction.getOpcode() == llvm::Instruction::Mul) {
    return lower_product(builder, instruction);
  }
  if (auto* extreme = llvm::dyn_cast<llvm::MinMaxIntrinsic>(&instruction)) {
    llvm::Value* first =
        builder.CreateICmp(extreme->getPredicate(), extreme->getLHS(), extreme->getRHS());
    return builder.CreateSelect(first, extreme->getLHS(), extreme->getRHS());
  }
  const auto* intrinsic = llvm::dyn_cast<llvm::IntrinsicInst>(&instruction);
  if (intrinsic != nullptr && intrinsic->getIntrinsicID() == llvm::Intrinsic::abs) {
    return absolute(builder, intrinsic->getArgOperand(0));
  }
  return nullptr;
}

}  // namespace

void lower_arithmetic(llvm::Function& top) {
  const Widths widths = find_widths(top);
  // Erased only at the end: a new value at a freed address would inherit an entry of `widths`.
  std::vector<llvm::Instruction*> replaced;
  for (llvm::Instruction* instruction : instructions_of(top)) {
    if (llvm::Value* replacement = lower(*instruction, widths)) {
      instruction->replaceAllUsesWith(replacement);
      replaced.push_back(instruction);
    }
  }
  for (llvm::Instruction* instruction : replaced) {
    instruction->eraseFromParent();
  }
}

}  // namespace sagitta::hlsc
