#include "hls/compiler/microcode/selection.hpp"

#include <llvm/IR/CFG.h>
#include <llvm/IR/Constants.h>

#include <algorithm>
#include <map>

#include "hls/compiler/microcode/emitter.hpp"
#include "hls/compiler/refusal.hpp"

namespace sagitta::hlsc::microcode {
namespace {

Operand low_bits(unsigned bits) {
  return constant(static_cast<int64_t>(llvm::maskTrailingOnes<uint64_t>(bits)));
}

// Whether a comparison's user takes it from the flag.
bool is_tested(const llvm::Use& use) {
  return llvm::isa<llvm::BranchInst, llvm::ZExtInst>(use.getUser()) ||
         (llvm::isa<llvm::SelectInst>(use.getUser()) && use.getOperandNo() == 0);
}

size_t place_among(std::vector<Port>& ports, const Port& port) {
  const auto is_same = [&](const Port& other) {
    return other.kind == port.kind && other.index == port.index && other.word == port.word;
  };
  const size_t place = std::ranges::find_if(ports, is_same) - ports.begin();
  if (place == ports.size()) {
    ports.push_back(port);
  }
  ports[place].bits = std::max(ports[place].bits, port.bits);
  return place;
}

class Selection {
 public:
  Selection(const Kernel& kernel, const Widths& widths)
      : kernel_(kernel), demand_(kernel, widths), out_(demand_, program_) {
    program_.word_bits = demand_.word_bits();
  }

  // Each of LLVM's blocks is followed by one for each way out of it, with the copies for its phis.
  Program run() && {
    size_t count = 0;
    for (const llvm::BasicBlock& block : *kernel_.top) {
      blocks_[&block] = count;
      count += 1 + llvm::succ_size(&block);
    }
    program_.blocks.resize(count);
    for (const llvm::BasicBlock& block : *kernel_.top) {
      out_.enter(blocks_.at(&block));
      addressed_ = nullptr;
      if (block.isEntryBlock()) {
        load_arguments();
      }
      for (const llvm::Instruction& instruction : block) {
        out_.set_origin(instruction);
        if (needs_work(instruction)) {
          select(instruction);
        }
      }
    }
    return std::move(program_);
  }

 private:
  bool needs_work(const llvm::Instruction& instruction) const {
    if (llvm::isa<llvm::ICmpInst>(instruction) && llvm::all_of(instruction.uses(), is_tested)) {
      return false;
    }
    return demand_.bits(instruction) != 0 && &out_.underlying(instruction) == &instruction;
  }

  Operand operand(const llvm::Instruction& user, unsigned index) {
    return out_.operand(*user.getOperand(index));
  }

  void load(const llvm::Value& value, const Port& source) {
    out_.emit(
        {Opcode::kLoad, out_.register_of(value), kZero, {}, place_among(program_.sources, source)});
  }

  void load_arguments() {
    out_.set_origin(kernel_.top->getEntryBlock().front());
    for (const llvm::Argument& argument : kernel_.top->args()) {
      if (argument.getType()->isIntegerTy() && demand_.bits(argument) != 0) {
        load(argument,
             {Port::Kind::kWord, argument.getArgNo(), 0, demand_.significant_bits(argument)});
      }
    }
  }

  void select(const llvm::Instruction& instruction) {
    if (!instruction.getType()->isVoidTy() && !instruction.getType()->isIntegerTy()) {
      throw Refusal(instruction, "a pointer or aggregate is used as a value here");
    }
    const Register result = out_.register_of(instruction);
    if (const std::optional<Extension> extension = as_extension(instruction)) {
      out_.extend(result, out_.in_register(out_.operand(*extension->source)), extension->bits);
      return;
    }
    switch (instruction.getOpcode()) {
      case llvm::Instruction::Add:
        return wrapping(instruction, Opcode::kAdd, Opcode::kAdd32);
      case llvm::Instruction::Sub:
        return wrapping(instruction, Opcode::kSubtract, Opcode::kSubtract32);
      case llvm::Instruction::Shl:
        return wrapping(instruction, Opcode::kShiftLeft, Opcode::kShiftLeft32);
      case llvm::Instruction::And:
        return binary(instruction, Opcode::kAnd);
      case llvm::Instruction::Or:
        return binary(instruction, Opcode::kOr);
      case llvm::Instruction::Xor:
        return binary(instruction, Opcode::kXor);
      case llvm::Instruction::AShr:
        return binary(instruction, Opcode::kShiftRight);
      case llvm::Instruction::LShr:
        return shift_without_sign(instruction);
      case llvm::Instruction::Mul:
        return multiply(instruction);
      case llvm::Instruction::ZExt:
        return extend_without_sign(instruction);
      case llvm::Instruction::ICmp:
        return choose(result, instruction, constant(-1), {});
      case llvm::Instruction::Select:
        return select_either(instruction);
      case llvm::Instruction::PHI:
        return out_.move(result, {arrival_of(instruction)});
      case llvm::Instruction::Call:
        return access(instruction);
      case llvm::Instruction::Br:
        return branch(llvm::cast<llvm::BranchInst>(instruction));
      case llvm::Instruction::Unreachable:
        return out_.emit({Opcode::kJump});
      default:
        throw Refusal(instruction,
                      fmt::format("'{}' is not supported", instruction.getOpcodeName()));
    }
  }

  void binary(const llvm::Instruction& operation, Opcode opcode) {
    Operand a = operand(operation, 0);
    Operand b = operand(operation, 1);
    if (a.constant && operation.isCommutative()) {
      std::swap(a, b);
    }
    out_.emit({opcode, out_.register_of(operation), out_.in_register(a), b});
  }

  void wrap(const llvm::Instruction& operation) {
    const Register result = out_.register_of(operation);
    out_.extend(result, result, type_bits(operation));
  }

  void wrapping(const llvm::Instruction& operation, Opcode plain, Opcode of_32_bits) {
    const bool must_wrap = demand_.must_wrap(operation);
    const bool wraps_itself = must_wrap && type_bits(operation) == 32;
    binary(operation, wraps_itself ? of_32_bits : plain);
    if (must_wrap && !wraps_itself) {
      wrap(operation);
    }
  }

  // A shift by n keeps the bits of ~(-2 << (bits - 1 - n)).
  void shift_without_sign(const llvm::Instruction& shift) {
    binary(shift, Opcode::kShiftRight);
    if (!demand_.must_mask(shift)) {
      return;
    }
    const Register result = out_.register_of(shift);
    if (const std::optional<unsigned> amount = constant_shift(shift)) {
      out_.emit({Opcode::kAnd, result, result, low_bits(type_bits(shift) - *amount)});
      return;
    }
    const Register mask = out_.new_register();
    out_.emit({Opcode::kSubtract, mask, out_.in_register(constant(type_bits(shift) - 1)),
               operand(shift, 1)});
    out_.emit({Opcode::kShiftLeft, mask, out_.in_register(constant(-2)), {mask}});
    out_.emit({Opcode::kXor, mask, mask, constant(-1)});
    out_.emit({Opcode::kAnd, result, result, {mask}});
    wrap(shift);
  }

  void extend_without_sign(const llvm::Instruction& extension) {
    const llvm::Value& source = *extension.getOperand(0);
    const Register result = out_.register_of(extension);
    if (llvm::isa<llvm::ICmpInst>(source)) {
      choose(result, source, constant(1), {});
    } else {
      out_.emit({Opcode::kAnd, result, out_.in_register(operand(extension, 0)),
                 low_bits(type_bits(source))});
    }
  }

  void multiply(const llvm::Instruction& product) {
    const llvm::Value* wider = product.getOperand(0);
    const llvm::Value* narrower = product.getOperand(1);
    if (demand_.significant_bits(*wider) < demand_.significant_bits(*narrower)) {
      std::swap(wider, narrower);
    }
    Multiplier& unit = program_.multiplier;
    unit.a_width = std::max(unit.a_width, demand_.significant_bits(*wider));
    unit.b_width = std::max(unit.b_width, demand_.significant_bits(*narrower));
    out_.emit(
        {Opcode::kMultiply, {}, out_.in_register(out_.operand(*wider)), out_.operand(*narrower)});
    load(product, {Port::Kind::kProduct});
    if (demand_.must_wrap(product)) {
      wrap(product);
    }
  }

  // `otherwise` is moved first, which costs nothing if it can give up its register.
  void choose(Register result, const llvm::Value& condition, const Operand& chosen,
              const Operand& otherwise, bool chosen_if = true) {
    const bool on_flag = out_.test(condition) == chosen_if;
    out_.move(result, otherwise);
    out_.emit({on_flag ? Opcode::kMoveIf : Opcode::kMoveUnless, result, kZero, chosen});
  }

  void select_either(const llvm::Instruction& select) {
    const auto uses_of = [&](unsigned index) {
      const llvm::Value& value = *select.getOperand(index);
      const auto other_uses = std::ranges::count_if(
          value.users(), [&](const llvm::User* user) { return user != select.getOperand(0); });
      return llvm::isa<llvm::Constant>(value) ? PTRDIFF_MAX : other_uses;
    };
    const bool keeps_false = uses_of(2) <= uses_of(1);
    choose(out_.register_of(select), *select.getOperand(0), operand(select, keeps_false ? 1 : 2),
           operand(select, keeps_false ? 2 : 1), keeps_false);
  }

  size_t index_of(const Memory& memory) const {
    const auto is_it = [&](const Memory& other) {
      return &other == &memory;
    };
    return std::ranges::find_if(kernel_.memories, is_it) - kernel_.memories.begin();
  }

  // The last addition of an index comes free.
  void address(const llvm::Instruction& access, const Memory& memory) {
    addressed_ = &out_.underlying(*access.getOperand(kIndexOperand));
    const auto* sum = llvm::dyn_cast<llvm::Instruction>(addressed_);
    const bool is_sum =
        sum != nullptr && sum->getOpcode() == llvm::Instruction::Add && type_bits(*sum) >= 32;
    Operand a = is_sum ? operand(*sum, 0) : out_.operand(*addressed_);
    Operand b = is_sum ? operand(*sum, 1) : Operand();
    if (a.constant) {
      std::swap(a, b);
    }
    out_.emit({Opcode::kAddress, {}, out_.in_register(a), b, index_of(memory)});
  }

  void load_from(const Memory& memory, const llvm::Instruction& call) {
    if (const std::optional<uint64_t> word = kernel_.word_read_by(call)) {
      const auto is_it = [&](const llvm::Argument& argument) {
        return argument.getName() == memory.name;
      };
      const unsigned argument = llvm::find_if(kernel_.top->args(), is_it)->getArgNo();
      load(call, {Port::Kind::kWord, argument, *word, demand_.significant_bits(call)});
    } else {
      address(call, memory);
      load(call, {Port::Kind::kMemory, index_of(memory)});
    }
  }

  void store(const llvm::Instruction& call, const Port& sink) {
    const Register word = out_.in_register(operand(call, kWordOperand));
    out_.emit({Opcode::kStore, {}, word, {}, place_among(program_.sinks, sink)});
  }

  void access(const llvm::Instruction& call) {
    if (const StreamPort* stream = kernel_.stream_of(call)) {
      const Port port{Port::Kind::kStream, static_cast<size_t>(stream - kernel_.streams.data())};
      return stream->is_input ? load(call, port) : store(call, port);
    }
    if (const Memory* loaded = kernel_.loaded_by(call)) {
      return load_from(*loaded, call);
    }
    const Memory* stored = kernel_.stored_by(call);
    if (stored == nullptr) {
      throw Refusal(call, "this built-in is not supported");
    }
    if (addressed_ != &out_.underlying(*call.getOperand(kIndexOperand))) {
      address(call, *stored);
    }
    store(call, {Port::Kind::kMemory, index_of(*stored)});
  }

  // The phis of a block change at one moment, so their values arrive in registers of their own.
  Register arrival_of(const llvm::Instruction& phi) {
    const auto [entry, is_new] = arrivals_.try_emplace(&phi, kZero);
    return entry->second = is_new ? out_.new_register() : entry->second;
  }

  void branch(const llvm::BranchInst& branch) {
    const size_t first_way = blocks_.at(branch.getParent()) + 1;
    if (branch.isConditional()) {
      const Opcode opcode =
          out_.test(*branch.getCondition()) ? Opcode::kJumpUnless : Opcode::kJumpIf;
      out_.emit({opcode, {}, kZero, {}, first_way + 1});
    }
    out_.emit({Opcode::kJump, {}, kZero, {}, first_way});
    for (unsigned way = 0; way < branch.getNumSuccessors(); ++way) {
      out_.enter(first_way + way);
      for (const llvm::PHINode& phi : branch.getSuccessor(way)->phis()) {
        const llvm::Value& value = *phi.getIncomingValueForBlock(branch.getParent());
        if (demand_.bits(phi) != 0) {
          out_.move(arrival_of(phi), out_.operand(value));
        }
      }
      out_.emit({Opcode::kJump, {}, kZero, {}, blocks_.at(branch.getSuccessor(way))});
    }
  }

  const Kernel& kernel_;
  const Demand demand_;
  Program program_;
  Emitter out_;
  std::map<const llvm::BasicBlock*, size_t> blocks_;
  std::map<const llvm::Instruction*, Register> arrivals_;
  const llvm::Value* addressed_ = nullptr;
};

}  // namespace

Program select_instructions(const Kernel& kernel, const Widths& widths) {
  return Selection(kernel, widths).run();
}

}  // namespace sagitta::hlsc::microcode
