#include "hls/compiler/expressions.hpp"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/IR/Constants.h>
#include <llvm/IR/InstIterator.h>

#include <algorithm>

#include "hls/compiler/refusal.hpp"
#include "hls/compiler/registers.hpp"

namespace sagitta::hlsc {
namespace {

// The number makes it unique, and keeps it from being a keyword.
std::string identifier(llvm::StringRef hint, size_t number) {
  std::string name = hint.ltrim("_.0123456789").split('.').first.rtrim('_').str();
  std::ranges::replace_if(name, [](char c) { return !llvm::isAlnum(c); }, '_');
  return fmt::format("{}_{}", name.empty() ? "v" : name, number);
}

const char* operator_of(unsigned opcode) {
  switch (opcode) {
    case llvm::Instruction::Add:
      return "+";
    case llvm::Instruction::Sub:
      return "-";
    case llvm::Instruction::And:
      return "&";
    case llvm::Instruction::Or:
      return "|";
    case llvm::Instruction::Xor:
      return "^";
    default:
      return nullptr;
  }
}

const char* operator_of(const llvm::ICmpInst& compare) {
  switch (compare.getUnsignedPredicate()) {
    case llvm::CmpInst::ICMP_EQ:
      return "==";
    case llvm::CmpInst::ICMP_NE:
      return "!=";
    case llvm::CmpInst::ICMP_ULT:
      return "<";
    case llvm::CmpInst::ICMP_ULE:
      return "<=";
    case llvm::CmpInst::ICMP_UGT:
      return ">";
    default:
      return ">=";
  }
}

unsigned type_bits(const llvm::Value& value) {
  return value.getType()->getIntegerBitWidth();
}

}  // namespace

std::string range(unsigned bits) {
  return fmt::format("[{}:0]", bits - 1);
}

std::string resize(const std::string& signal, unsigned from, unsigned to) {
  if (to == from) {
    return signal;
  }
  if (to < from) {
    return signal + range(to);
  }
  return fmt::format("{{{{{}{{{}[{}]}}}}, {}}}", to - from, signal, from - 1, signal);
}

unsigned address_bits(uint64_t depth) {
  return std::max(1U, llvm::Log2_64_Ceil(depth));
}

Expressions::Expressions(const Kernel& kernel, const Widths& widths, const Schedule& schedule)
    : kernel_(kernel), widths_(widths), schedule_(schedule) {
  for (const llvm::Argument& argument : kernel.top->args()) {
    names_[&argument] = argument.getName().str();
  }
  for (const Memory& memory : kernel.memories) {
    const bool is_port = memory.kind == Memory::Kind::kWires;
    const std::string name = is_port ? memory.name : identifier(memory.name, names_.size());
    names_[memory.identity] = name;
  }
  for (const llvm::Instruction& instruction : llvm::instructions(*kernel.top)) {
    if (!instruction.getType()->isVoidTy() && !instruction.getType()->isIntegerTy()) {
      throw Refusal(instruction, "a pointer or aggregate is used as a value here");
    }
    const std::string name = identifier(instruction.getName(), names_.size());
    names_[&instruction] = name;
    note_uses(instruction);
  }
  for (const auto& [phi, owner] : share_registers(*kernel.top, widths)) {
    if (phi == owner) {
      registered_.insert(phi);
    } else {
      names_[phi] = std::string(name(*owner));
    }
  }
}

void Expressions::note_uses(const llvm::Instruction& user) {
  const auto* phi = llvm::dyn_cast<llvm::PHINode>(&user);
  for (const llvm::Use& use : user.operands()) {
    const auto* value = llvm::dyn_cast<llvm::Instruction>(use.get());
    if (value == nullptr || llvm::isa<llvm::PHINode>(value)) {
      continue;
    }
    // A phi takes its value in the last state of the block that it comes from.
    const auto* reader = phi != nullptr ? phi->getIncomingBlock(use)->getTerminator() : &user;
    if (schedule_.timings.lookup(reader).issue != schedule_.timings.lookup(value).result) {
      registered_.insert(value);
    }
  }
}

std::string Expressions::operand(const llvm::Value& value, unsigned state, unsigned bits) const {
  if (const auto* constant = llvm::dyn_cast<llvm::ConstantInt>(&value)) {
    const llvm::APInt number = constant->getValue().sextOrTrunc(bits);
    return fmt::format("{}'h{}", bits, llvm::toString(number, 16, /*Signed=*/false));
  }
  if (llvm::isa<llvm::UndefValue>(value)) {
    return fmt::format("{}'h0", bits);
  }
  if (!value.getType()->isIntegerTy() || llvm::isa<llvm::Constant>(value)) {
    throw Refusal(*schedule_.states[state].operations.front(),
                  "an address is used as a number here");
  }
  const auto* made = llvm::dyn_cast<llvm::Instruction>(&value);
  const bool from_register = made != nullptr && (llvm::isa<llvm::PHINode>(made) ||
                                                 schedule_.timings.lookup(made).result != state);
  return resize(name(value) + (from_register ? "_q" : ""), width(value), bits);
}

std::string Expressions::unsigned_operand(const llvm::Value& value, unsigned state,
                                          unsigned bits) const {
  const unsigned own = type_bits(value);
  if (bits <= own) {
    return operand(value, state, bits);
  }
  return fmt::format("{{{}'h0, {}}}", bits - own, operand(value, state, own));
}

// Sign extension keeps both the signed and the unsigned order, so the operands' widths suffice.
std::string Expressions::comparison(const llvm::ICmpInst& compare, unsigned state) const {
  const llvm::Value& a = *compare.getOperand(0);
  const llvm::Value& b = *compare.getOperand(1);
  if (!a.getType()->isIntegerTy()) {
    throw Refusal(compare, "pointers cannot be compared; compare indexes");
  }
  const unsigned bits = std::max(width(a), width(b));
  const char* cast = compare.isSigned() ? "$signed" : "";
  return fmt::format("{0}({1}) {2} {0}({3})", cast, operand(a, state, bits), operator_of(compare),
                     operand(b, state, bits));
}

std::string Expressions::shift(const llvm::Instruction& operation, unsigned state) const {
  const llvm::Value& value = *operation.getOperand(0);
  const unsigned bits = width(operation);
  const unsigned all = type_bits(operation);
  const std::string amount = operand(*operation.getOperand(1), state, address_bits(all));
  if (operation.getOpcode() == llvm::Instruction::Shl) {
    return fmt::format("{} << {}", operand(value, state, bits), amount);
  }
  if (operation.getOpcode() == llvm::Instruction::LShr) {
    return fmt::format("{}'({} >> {})", bits, operand(value, state, all), amount);
  }
  const std::string extended = operand(value, state, std::max(bits, width(value)));
  return fmt::format("{}'($signed({}) >>> {})", bits, extended, amount);
}

std::string Expressions::call_result(const llvm::Instruction& call, unsigned state) const {
  const unsigned bits = width(call);
  if (const StreamPort* stream = kernel_.stream_of(call)) {
    return resize(name(*stream->argument) + "_TDATA", stream->width, bits);
  }
  const Memory* memory = kernel_.loaded_by(call);
  if (memory == nullptr) {
    throw Refusal(call, "this built-in is not supported");
  }
  if (memory->kind != Memory::Kind::kWires) {
    return resize(name(*memory) + "_rdata", memory->width, bits);
  }
  const auto index = operand(*call.getOperand(kIndexOperand), state, address_bits(memory->depth));
  return fmt::format("{}[32 * {} +: {}]", name(*memory), index, bits);
}

std::string Expressions::result(const llvm::Instruction& operation) const {
  const unsigned state = schedule_.timings.lookup(&operation).result;
  const unsigned bits = width(operation);
  const auto input = [&](unsigned index) {
    return operand(*operation.getOperand(index), state, bits);
  };
  if (const char* symbol = operator_of(operation.getOpcode())) {
    return fmt::format("{} {} {}", input(0), symbol, input(1));
  }
  switch (operation.getOpcode()) {
    case llvm::Instruction::Mul: {
      const Multiplier& unit = schedule_.multipliers.at(factors_of(operation, widths_).multiplier);
      return resize(std::string(unit.name) + "_p", unit.a_width + unit.b_width, bits);
    }
    case llvm::Instruction::Shl:
    case llvm::Instruction::LShr:
    case llvm::Instruction::AShr:
      return shift(operation, state);
    case llvm::Instruction::ICmp:
      return comparison(llvm::cast<llvm::ICmpInst>(operation), state);
    case llvm::Instruction::Select:
      return fmt::format("{} ? {} : {}", operand(*operation.getOperand(0), state, 1), input(1),
                         input(2));
    case llvm::Instruction::ZExt:
      return unsigned_operand(*operation.getOperand(0), state, bits);
    case llvm::Instruction::SExt:
    case llvm::Instruction::Trunc:
    case llvm::Instruction::Freeze:
      return input(0);
    case llvm::Instruction::Call:
      return call_result(operation, state);
    default:
      throw Refusal(operation, fmt::format("'{}' is not supported", operation.getOpcodeName()));
  }
}

}  // namespace sagitta::hlsc
