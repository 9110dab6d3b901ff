#include "hls/compiler/microcode/emitter.hpp"

#include <llvm/IR/Constants.h>

#include <filesystem>

#include "hls/compiler/refusal.hpp"

namespace sagitta::hlsc::microcode {

void Emitter::enter(size_t block) {
  block_ = block;
  tested_ = nullptr;
}

void Emitter::set_origin(const llvm::Instruction& origin) {
  origin_ = &origin;
}

const llvm::Value& Emitter::underlying(const llvm::Value& value) const {
  const llvm::Value* source = &value;
  while (const auto* instruction = llvm::dyn_cast<llvm::Instruction>(source)) {
    const std::optional<Extension> extension = as_extension(*instruction);
    if (extension && demand_.is_redundant(*extension, *instruction)) {
      source = extension->source;
    } else if (llvm::isa<llvm::ZExtInst>(instruction) && !demand_.must_mask(*instruction) &&
               !llvm::isa<llvm::ICmpInst>(instruction->getOperand(0))) {
      source = instruction->getOperand(0);
    } else {
      break;
    }
  }
  return *source;
}

Register Emitter::register_of(const llvm::Value& value) {
  const auto [entry, is_new] = registers_.try_emplace(&value, program_.registers);
  program_.registers += is_new ? 1 : 0;
  return entry->second;
}

Operand Emitter::operand(const llvm::Value& value) {
  const llvm::Value& source = underlying(value);
  if (const auto* number = llvm::dyn_cast<llvm::ConstantInt>(&source)) {
    return number->isZero() ? Operand() : constant(number->getSExtValue());
  }
  if (llvm::isa<llvm::UndefValue>(source)) {
    return {};
  }
  if (!source.getType()->isIntegerTy() || llvm::isa<llvm::Constant>(source)) {
    throw Refusal(*origin_, "an address is used as a number here");
  }
  return {register_of(source)};
}

Register Emitter::in_register(const Operand& operand) {
  if (!operand.constant) {
    return operand.held_in;
  }
  const Register loaded = new_register();
  move(loaded, operand);
  return loaded;
}

void Emitter::emit(Instruction instruction) {
  instruction.origin = std::filesystem::path(source_place(*origin_)).filename().string();
  program_.blocks.at(block_).push_back(std::move(instruction));
}

void Emitter::extend(Register result, Register from, unsigned bits) {
  if (bits >= program_.word_bits) {
    move(result, {from});
  } else if (bits == 32) {
    emit({Opcode::kAdd32, result, from});
  } else {
    const Operand spare = constant(program_.word_bits - bits);
    emit({Opcode::kShiftLeft, result, from, spare});
    emit({Opcode::kShiftRight, result, result, spare});
  }
}

// A comparison is made again wherever it decides: that costs no more than testing its result.
bool Emitter::test(const llvm::Value& condition) {
  if (tested_ != &condition) {
    tested_ = &condition;
    const auto* comparison = llvm::dyn_cast<llvm::ICmpInst>(&condition);
    if (comparison != nullptr) {
      flag_equals_tested_ = compare(*comparison);
    } else {
      emit({Opcode::kEqual, {}, in_register(operand(condition))});
      flag_equals_tested_ = false;
    }
  }
  return flag_equals_tested_;
}

// Sign extension keeps both the signed and the unsigned order.
bool Emitter::compare(const llvm::ICmpInst& comparison) {
  Operand a = operand(*comparison.getOperand(0));
  Operand b = operand(*comparison.getOperand(1));
  llvm::CmpInst::Predicate predicate = comparison.getUnsignedPredicate();
  if (a.constant) {
    std::swap(a, b);
    predicate = llvm::CmpInst::getSwappedPredicate(predicate);
  }
  const bool is_direct = predicate == llvm::CmpInst::ICMP_EQ || llvm::ICmpInst::isLT(predicate) ||
                         llvm::ICmpInst::isLE(predicate);
  predicate = is_direct ? predicate : llvm::CmpInst::getInversePredicate(predicate);
  Opcode opcode = Opcode::kEqual;
  if (predicate == llvm::CmpInst::ICMP_ULT) {
    opcode = comparison.isSigned() ? Opcode::kLess : Opcode::kLessUnsigned;
  } else if (predicate == llvm::CmpInst::ICMP_ULE) {
    opcode = comparison.isSigned() ? Opcode::kAtMost : Opcode::kAtMostUnsigned;
  }
  emit({opcode, {}, in_register(a), b});
  return is_direct;
}

}  // namespace sagitta::hlsc::microcode
