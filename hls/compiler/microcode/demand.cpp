#include "hls/compiler/microcode/demand.hpp"

#include <llvm/Analysis/ValueTracking.h>
#include <llvm/IR/Constants.h>
#include <llvm/IR/InstIterator.h>

#include <algorithm>

#include "hls/compiler/verilog.hpp"

namespace sagitta::hlsc::microcode {
namespace {

constexpr unsigned kAllBits = 64;
constexpr unsigned kShiftAmountBits = 6;
// A stream's word, and a bit that tells its unsigned values from its signed ones.
constexpr unsigned kNarrowestWord = 33;

}  // namespace

std::optional<unsigned> constant_shift(const llvm::Instruction& shift) {
  const auto* amount = llvm::dyn_cast<llvm::ConstantInt>(shift.getOperand(1));
  return amount == nullptr ? std::nullopt : std::optional<unsigned>(amount->getZExtValue());
}

std::optional<Extension> as_extension(const llvm::Instruction& instruction) {
  if (llvm::isa<llvm::TruncInst, llvm::SExtInst, llvm::FreezeInst>(instruction)) {
    return Extension{instruction.getOperand(0), type_bits(instruction)};
  }
  if (instruction.getOpcode() != llvm::Instruction::AShr) {
    return std::nullopt;
  }
  const auto* left = llvm::dyn_cast<llvm::Instruction>(instruction.getOperand(0));
  const std::optional<unsigned> amount = constant_shift(instruction);
  if (amount && left != nullptr && left->getOpcode() == llvm::Instruction::Shl &&
      constant_shift(*left) == amount) {
    return Extension{left->getOperand(0), type_bits(instruction) - *amount};
  }
  return std::nullopt;
}

Demand::Demand(const Kernel& kernel, const Widths& widths) : kernel_(kernel), widths_(widths) {
  for (const llvm::Instruction& instruction : llvm::instructions(*kernel.top)) {
    if (instruction.isTerminator() || instruction.mayHaveSideEffects()) {
      require(instruction, 1);
    }
  }
  while (!pending_.empty()) {
    const llvm::Instruction* user = pending_.back();
    pending_.pop_back();
    require_operands(*user);
  }
}

unsigned Demand::significant_bits(const llvm::Value& value) const {
  return std::min(bits(value), width_of(widths_, value));
}

unsigned Demand::word_bits() const {
  unsigned widest = kNarrowestWord;
  for (const auto& [value, demanded] : bits_) {
    if (value->getType()->isIntegerTy()) {
      widest = std::max(widest, significant_bits(*value));
    }
  }
  return widest;
}

bool Demand::is_redundant(const Extension& extension, const llvm::Instruction& instruction) const {
  return std::min(bits(instruction), width_of(widths_, *extension.source)) <= extension.bits;
}

bool Demand::must_wrap(const llvm::Instruction& operation) const {
  if (bits(operation) <= type_bits(operation) || operation.hasNoSignedWrap()) {
    return false;
  }
  const unsigned a = width_of(widths_, *operation.getOperand(0));
  const unsigned b = width_of(widths_, *operation.getOperand(1));
  switch (operation.getOpcode()) {
    case llvm::Instruction::Mul:
      return a + b > type_bits(operation);
    case llvm::Instruction::Shl:
      return a + constant_shift(operation).value_or(kAllBits) > type_bits(operation);
    default:
      return std::max(a, b) + 1 > type_bits(operation);
  }
}

bool Demand::must_mask(const llvm::Instruction& operation) const {
  const llvm::Value& source = *operation.getOperand(0);
  const bool is_shift = operation.getOpcode() == llvm::Instruction::LShr;
  const unsigned shift = is_shift ? constant_shift(operation).value_or(kAllBits) : 0;
  const bool is_positive = (!is_shift && operation.hasNonNeg()) ||
                           llvm::isKnownNonNegative(&source, operation.getDataLayout());
  return bits(operation) + shift > type_bits(source) && !is_positive && (!is_shift || shift != 0);
}

void Demand::require(const llvm::Value& value, unsigned bits) {
  unsigned& known = bits_[&value];
  if (bits > known) {
    known = bits;
    if (const auto* instruction = llvm::dyn_cast<llvm::Instruction>(&value)) {
      pending_.push_back(instruction);
    }
  }
}

unsigned Demand::bits_of_shifted(const llvm::Instruction& shift) const {
  const std::optional<unsigned> amount = constant_shift(shift);
  if (shift.getOpcode() == llvm::Instruction::Shl) {
    const unsigned kept = must_wrap(shift) ? type_bits(shift) : bits(shift);
    return kept - std::min(amount.value_or(0), kept - 1);
  }
  if (shift.getOpcode() == llvm::Instruction::LShr && amount && must_mask(shift)) {
    return type_bits(shift);
  }
  return std::min(bits(shift) + amount.value_or(kAllBits), kAllBits);
}

void Demand::require_arguments(const llvm::Instruction& call) {
  const StreamPort* stream = kernel_.stream_of(call);
  if (stream != nullptr && !stream->is_input) {
    require(*call.getOperand(kWordOperand), stream->width);
  } else if (const Memory* loaded = kernel_.loaded_by(call)) {
    require(*call.getOperand(kIndexOperand), address_bits(loaded->depth));
  } else if (const Memory* stored = kernel_.stored_by(call)) {
    require(*call.getOperand(kIndexOperand), address_bits(stored->depth));
    require(*call.getOperand(kWordOperand), stored->width);
  }
}

void Demand::require_operands(const llvm::Instruction& user) {
  const unsigned wanted = bits(user);
  const auto require_each = [&](unsigned of_each) {
    for (const llvm::Value* operand : user.operands()) {
      require(*operand, of_each);
    }
  };
  if (const std::optional<Extension> extension = as_extension(user)) {
    require(*extension->source, is_redundant(*extension, user) ? wanted : extension->bits);
    return;
  }
  switch (user.getOpcode()) {
    case llvm::Instruction::Add:
    case llvm::Instruction::Sub:
    case llvm::Instruction::Mul:
      require_each(must_wrap(user) ? type_bits(user) : wanted);
      break;
    case llvm::Instruction::And: {
      const auto* mask = llvm::dyn_cast<llvm::ConstantInt>(user.getOperand(1));
      const bool clears_top = mask != nullptr && !mask->isNegative() && !mask->isZero();
      require_each(clears_top ? std::min(wanted, mask->getValue().getActiveBits()) : wanted);
      require(*user.getOperand(1), wanted);
      break;
    }
    case llvm::Instruction::Shl:
    case llvm::Instruction::LShr:
    case llvm::Instruction::AShr:
      require(*user.getOperand(0), bits_of_shifted(user));
      require(*user.getOperand(1), kShiftAmountBits);
      break;
    case llvm::Instruction::ZExt:
      require_each(must_mask(user) ? type_bits(*user.getOperand(0)) : wanted);
      break;
    case llvm::Instruction::ICmp:
    case llvm::Instruction::Br:
      require_each(kAllBits);
      break;
    case llvm::Instruction::Select:
      require_each(wanted);
      require(*user.getOperand(0), kAllBits);
      break;
    case llvm::Instruction::Call:
      require_arguments(user);
      break;
    default:
      require_each(wanted);
  }
}

}  // namespace sagitta::hlsc::microcode
