#include "hls/compiler/states/expressions.hpp"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/IR/CFG.h>
#include <llvm/IR/Constants.h>
#include <llvm/IR/InstIterator.h>

#include <algorithm>

#include "hls/compiler/refusal.hpp"
#include "hls/compiler/states/registers.hpp"

namespace sagitta::hlsc {
namespace {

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

}  // namespace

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
  for (const auto& [phi, owner] : share_registers(kernel, widths)) {
    if (phi == owner) {
      registered_.insert(phi);
    } else {
      names_[phi] = std::string(name(*owner));
    }
  }
}

// A branch reads what it hands to phis, and wiring is read through.
std::vector<const llvm::Instruction*> Expressions::values_read_by(
    const llvm::Instruction& user) const {
  std::vector<const llvm::Value*> operands(user.op_begin(), user.op_end());
  if (user.isTerminator()) {
    for (const llvm::BasicBlock* next : llvm::successors(&user)) {
      for (const llvm::PHINode& phi : next->phis()) {
        operands.push_back(phi.getIncomingValueForBlock(user.getParent()));
      }
    }
  }
  std::vector<const llvm::Instruction*> values;
  for (const llvm::Value* operand : operands) {
    if (const auto* value = llvm::dyn_cast<llvm::Instruction>(operand)) {
      if (is_inlined(*value)) {
        llvm::append_range(values, values_read_by(*value));
      }
      values.push_back(value);
    }
  }
  return values;
}

std::vector<const llvm::Instruction*> Expressions::wiring_for(const llvm::Instruction& user) const {
  std::vector<const llvm::Instruction*> values = values_read_by(user);
  std::erase_if(values,
                [&](const llvm::Instruction* value) { return !is_wiring(kernel_, *value); });
  return values;
}

void Expressions::note_uses(const llvm::Instruction& user) {
  const auto timing = schedule_.timings.find(&user);
  if (timing == schedule_.timings.end()) {
    return;
  }
  for (const llvm::Instruction* value : values_read_by(user)) {
    const auto made = schedule_.timings.find(value);
    if (made != schedule_.timings.end() && made->second.result != timing->second.issue) {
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
  const bool from_register =
      made != nullptr && !is_inlined(*made) &&
      (llvm::isa<llvm::PHINode>(made) || schedule_.timings.lookup(made).result != state);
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

std::string Expressions::call_result(const llvm::Instruction& call) const {
  const unsigned bits = width(call);
  if (const StreamPort* stream = kernel_.stream_of(call)) {
    return resize(name(*stream->argument) + "_TDATA", stream->width, bits);
  }
  const Memory* memory = kernel_.loaded_by(call);
  if (memory == nullptr) {
    throw Refusal(call, "this built-in is not supported");
  }
  if (const std::optional<uint64_t> word = kernel_.word_read_by(call)) {
    return fmt::format("{}[{} +: {}]", name(*memory), 32 * *word, bits);
  }
  return resize(name(*memory) + "_rdata", memory->width, bits);
}

std::string Expressions::product(const llvm::Instruction& operation, unsigned state,
                                 unsigned bits) const {
  const Factors factors = factors_of(operation, widths_);
  if (!factors.fit_one_dsp) {
    const Multiplier& array = schedule_.dsp_array;
    return resize("dsp_p", array.a_width + array.b_width, bits);
  }
  const auto factor = [&](const llvm::Value& value) {
    return operand(value, state, std::min(width(value), bits));
  };
  return fmt::format("$signed({}) * $signed({})", factor(*factors.wider),
                     factor(*factors.narrower));
}

std::string Expressions::result(const llvm::Instruction& operation, unsigned state) const {
  const unsigned bits = width(operation);
  const auto input = [&](unsigned index) {
    return operand(*operation.getOperand(index), state, bits);
  };
  // Sums are signed, or synthesis would not give them to a DSP48.
  if (const llvm::Instruction* product = accumulated_by(operation, widths_)) {
    const llvm::Value& other = *operation.getOperand(operation.getOperand(0) == product ? 1 : 0);
    return fmt::format("$signed({}) + {}", operand(other, state, bits),
                       this->product(*product, state, bits));
  }
  if (const char* symbol = operator_of(operation.getOpcode())) {
    return fmt::format("$signed({}) {} $signed({})", input(0), symbol, input(1));
  }
  switch (operation.getOpcode()) {
    case llvm::Instruction::Mul:
      return product(operation, state, bits);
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
      return call_result(operation);
    default:
      throw Refusal(operation, fmt::format("'{}' is not supported", operation.getOpcodeName()));
  }
}

}  // namespace sagitta::hlsc
