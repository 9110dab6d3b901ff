#include "hls/compiler/states/schedule.hpp"

#include <llvm/IR/Constants.h>

#include <algorithm>
#include <map>
#include <set>

namespace sagitta::hlsc {
namespace {

// Nanoseconds, estimated for a 7-series device of speed grade -1, routing included. The rest of
// the 10 ns clock goes to the flip-flops and to the selection between states.
constexpr double kStateBudget = 6.5;
constexpr double kLogicDelay = 0.8;
constexpr double kShifterDelay = 2.5;
constexpr double kBlockRamOutputDelay = 2.8;
constexpr double kDspSetup = 3.8;

constexpr double carry_chain_delay(unsigned bits) {
  return 1.3 + 0.03 * bits;
}

struct Cost {
  double delay = 0;  // From the operands to the value, or to the register that takes them
  unsigned latency = 0;
  double output_delay = 0;  // After a latency
};

struct Moment {
  unsigned state = 0;
  double time = 0;
  auto operator<=>(const Moment&) const = default;
};

bool is_narrow_product(const llvm::Value& value, const Widths& widths) {
  const auto* product = llvm::dyn_cast<llvm::Instruction>(&value);
  return product != nullptr && product->getOpcode() == llvm::Instruction::Mul &&
         factors_of(*product, widths).fit_one_dsp;
}

class BlockScheduler {
 public:
  BlockScheduler(const Kernel& kernel, const Widths& widths, Schedule& schedule)
      : kernel_(kernel),
        widths_(widths),
        schedule_(schedule),
        first_(static_cast<unsigned>(schedule.states.size())),
        last_(first_),
        next_transfer_(first_) {}

  void run(const llvm::BasicBlock& block) {
    schedule_.first_states[&block] = first_;
    for (const llvm::Instruction& instruction : block) {
      if (llvm::isa<llvm::PHINode>(instruction)) {
        continue;
      }
      if (is_wiring(kernel_, instruction) || is_accumulated(instruction, widths_)) {
        ready_[&instruction] = operands_ready(instruction);
        continue;
      }
      const Timing timing = instruction.isTerminator() ? Timing{last_, last_} : place(instruction);
      schedule_.timings[&instruction] = timing;
      last_ = std::max(last_, ready_[&instruction].state);
      schedule_.states.resize(last_ + 1, State{&block, {}});
      schedule_.states[timing.issue].operations.push_back(&instruction);
      if (timing.result != timing.issue) {
        schedule_.states[timing.result].operations.push_back(&instruction);
      }
    }
  }

 private:
  struct MemoryUse {
    unsigned next_load = 0;
    unsigned next_store = 0;
  };

  Cost cost_of(const llvm::Instruction& instruction) const {
    if (has_own_dsp(instruction)) {
      return {kDspSetup, 1, 0};
    }
    if (const Memory* memory = kernel_.loaded_by(instruction)) {
      return {kLogicDelay, 1, memory->depth > kDeepestLutMemory ? kBlockRamOutputDelay : 0};
    }
    switch (instruction.getOpcode()) {
      case llvm::Instruction::Mul:
        return {kLogicDelay, kDspArrayLatency, 0};
      case llvm::Instruction::Add:
      case llvm::Instruction::Sub:
        return {carry_chain_delay(width_of(widths_, instruction))};
      case llvm::Instruction::ICmp:
        return {carry_chain_delay(width_of(widths_, *instruction.getOperand(0)))};
      case llvm::Instruction::Shl:
      case llvm::Instruction::LShr:
      case llvm::Instruction::AShr:
        return {kShifterDelay};
      default:
        return {kLogicDelay};
    }
  }

  bool has_own_dsp(const llvm::Instruction& operation) const {
    return is_narrow_product(operation, widths_) || accumulated_by(operation, widths_) != nullptr;
  }

  Moment operands_ready(const llvm::Instruction& instruction) const {
    Moment start{first_, 0};
    for (const llvm::Value* operand : instruction.operands()) {
      if (const auto found = ready_.find(operand); found != ready_.end()) {
        start = std::max(start, found->second);
      }
    }
    return start;
  }

  // The product of a DSP48 is a value of the state before, so its register is the DSP48's own.
  Timing place(const llvm::Instruction& instruction) {
    const Moment start = operands_ready(instruction);
    const Cost cost = cost_of(instruction);
    const bool too_late = start.time > 0 && start.time + cost.delay > kStateBudget;
    const unsigned issue = claim_resources(instruction, start.state + (too_late ? 1 : 0));
    const double begun = issue == start.state ? start.time : 0;
    const unsigned result = issue + cost.latency;
    ready_[&instruction] = {result, cost.latency == 0 ? begun + cost.delay : cost.output_delay};
    return {issue, has_own_dsp(instruction) ? issue : result};
  }

  // The first state from `earliest` in which the operation may issue.
  unsigned claim_resources(const llvm::Instruction& instruction, unsigned earliest) {
    if (kernel_.stream_of(instruction) != nullptr) {
      const unsigned state = std::max(earliest, next_transfer_);
      next_transfer_ = state + 1;
      return state;
    }
    // A read in the state of a write gets the old word.
    if (const Memory* memory = kernel_.stored_by(instruction)) {
      MemoryUse& use = memory_uses_[memory];
      const unsigned state = std::max(earliest, use.next_store);
      use.next_load = use.next_store = state + 1;
      return state;
    }
    if (const Memory* memory = kernel_.loaded_by(instruction)) {
      MemoryUse& use = memory_uses_[memory];
      const unsigned state = claim_port(memory, std::max(earliest, use.next_load));
      use.next_store = std::max(use.next_store, state);
      return state;
    }
    if (instruction.getOpcode() == llvm::Instruction::Mul && !has_own_dsp(instruction)) {
      const Factors factors = factors_of(instruction, widths_);
      Multiplier& multiplier = schedule_.dsp_array;
      multiplier.a_width = std::max(multiplier.a_width, width_of(widths_, *factors.wider));
      multiplier.b_width = std::max(multiplier.b_width, width_of(widths_, *factors.narrower));
      return claim_port(&multiplier, earliest);
    }
    return earliest;
  }

  unsigned claim_port(const void* unit, unsigned state) {
    while (!busy_ports_.insert({unit, state}).second) {
      ++state;
    }
    return state;
  }

  const Kernel& kernel_;
  const Widths& widths_;
  Schedule& schedule_;
  unsigned first_;
  unsigned last_;
  unsigned next_transfer_;
  std::map<const llvm::Value*, Moment> ready_;
  std::map<const Memory*, MemoryUse> memory_uses_;
  std::set<std::pair<const void*, unsigned>> busy_ports_;
};

}  // namespace

bool is_wiring(const Kernel& kernel, const llvm::Value& value) {
  const auto* operation = llvm::dyn_cast<llvm::Instruction>(&value);
  if (operation == nullptr) {
    return false;
  }
  if (operation->isShift() || operation->getOpcode() == llvm::Instruction::And) {
    return llvm::isa<llvm::ConstantInt>(operation->getOperand(1));
  }
  if (const auto* either = llvm::dyn_cast<llvm::PossiblyDisjointInst>(operation)) {
    return either->isDisjoint();
  }
  return llvm::isa<llvm::TruncInst, llvm::SExtInst, llvm::ZExtInst, llvm::FreezeInst>(value) ||
         kernel.word_read_by(value);
}

Factors factors_of(const llvm::Instruction& product, const Widths& widths) {
  const llvm::Value* wider = product.getOperand(0);
  const llvm::Value* narrower = product.getOperand(1);
  if (width_of(widths, *wider) < width_of(widths, *narrower)) {
    std::swap(wider, narrower);
  }
  const bool fits_one_dsp =
      width_of(widths, *wider) <= kDspWideBits && width_of(widths, *narrower) <= kDspNarrowBits;
  return {wider, narrower, fits_one_dsp};
}

const llvm::Instruction* accumulated_by(const llvm::Instruction& sum, const Widths& widths) {
  if (sum.getOpcode() != llvm::Instruction::Add || width_of(widths, sum) > kDspSumBits) {
    return nullptr;
  }
  for (const llvm::Value* term : llvm::reverse(sum.operands())) {
    if (is_narrow_product(*term, widths) && term->hasOneUse()) {
      const auto* product = llvm::cast<llvm::Instruction>(term);
      return product->getParent() == sum.getParent() ? product : nullptr;
    }
  }
  return nullptr;
}

bool is_accumulated(const llvm::Instruction& product, const Widths& widths) {
  return product.hasOneUse() && accumulated_by(*product.user_back(), widths) == &product;
}

Schedule make_schedule(const Kernel& kernel, const Widths& widths) {
  Schedule schedule;
  for (const llvm::BasicBlock& block : *kernel.top) {
    BlockScheduler(kernel, widths, schedule).run(block);
  }
  return schedule;
}

}  // namespace sagitta::hlsc
