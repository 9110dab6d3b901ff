#include "hls/compiler/schedule.hpp"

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
constexpr uint64_t kDeepestLutRam = 128;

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
      const Timing timing = instruction.isTerminator() ? Timing{last_, last_} : place(instruction);
      schedule_.timings[&instruction] = timing;
      last_ = std::max(last_, timing.result);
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
    if (const Memory* memory = kernel_.loaded_by(instruction)) {
      if (memory->kind == Memory::Kind::kWires) {
        return {llvm::isa<llvm::Constant>(instruction.getOperand(kIndexOperand)) ? 0
                                                                                 : kShifterDelay};
      }
      return {kLogicDelay, 1, memory->depth > kDeepestLutRam ? kBlockRamOutputDelay : 0};
    }
    switch (instruction.getOpcode()) {
      case llvm::Instruction::Mul: {
        const unsigned latency = multiplier_for(instruction).latency;
        return {latency == 1 ? kDspSetup : kLogicDelay, latency, 0};
      }
      case llvm::Instruction::Add:
      case llvm::Instruction::Sub:
        return {carry_chain_delay(width_of(widths_, instruction))};
      case llvm::Instruction::ICmp:
        return {carry_chain_delay(width_of(widths_, *instruction.getOperand(0)))};
      case llvm::Instruction::Shl:
      case llvm::Instruction::LShr:
      case llvm::Instruction::AShr:
        return {llvm::isa<llvm::Constant>(instruction.getOperand(1)) ? 0 : kShifterDelay};
      case llvm::Instruction::And:
        return {llvm::isa<llvm::Constant>(instruction.getOperand(1)) ? 0 : kLogicDelay};
      default:
        return {instruction.isCast() ? 0 : kLogicDelay};
    }
  }

  Multiplier& multiplier_for(const llvm::Instruction& product) const {
    return schedule_.multipliers.at(factors_of(product, widths_).multiplier);
  }

  Timing place(const llvm::Instruction& instruction) {
    Moment start{first_, 0};
    for (const llvm::Value* operand : instruction.operands()) {
      if (const auto found = ready_.find(operand); found != ready_.end()) {
        start = std::max(start, found->second);
      }
    }
    const Cost cost = cost_of(instruction);
    const bool too_late = start.time > 0 && start.time + cost.delay > kStateBudget;
    const unsigned issue = claim_resources(instruction, start.state + (too_late ? 1 : 0));
    const double begun = issue == start.state ? start.time : 0;
    const unsigned result = issue + cost.latency;
    ready_[&instruction] = {result, cost.latency == 0 ? begun + cost.delay : cost.output_delay};
    return {issue, result};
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
    const Memory* memory = kernel_.loaded_by(instruction);
    if (memory != nullptr && memory->kind != Memory::Kind::kWires) {
      MemoryUse& use = memory_uses_[memory];
      const unsigned state = claim_port(memory, std::max(earliest, use.next_load));
      use.next_store = std::max(use.next_store, state);
      return state;
    }
    if (instruction.getOpcode() == llvm::Instruction::Mul) {
      const Factors factors = factors_of(instruction, widths_);
      Multiplier& multiplier = multiplier_for(instruction);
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

Factors factors_of(const llvm::Instruction& product, const Widths& widths) {
  const llvm::Value* wider = product.getOperand(0);
  const llvm::Value* narrower = product.getOperand(1);
  if (width_of(widths, *wider) < width_of(widths, *narrower)) {
    std::swap(wider, narrower);
  }
  const bool fits_one_dsp =
      width_of(widths, *wider) <= kDspWideBits && width_of(widths, *narrower) <= kDspNarrowBits;
  return {wider, narrower, fits_one_dsp ? 0U : 1U};
}

Schedule make_schedule(const Kernel& kernel, const Widths& widths) {
  Schedule schedule;
  for (const llvm::BasicBlock& block : *kernel.top) {
    BlockScheduler(kernel, widths, schedule).run(block);
  }
  return schedule;
}

}  // namespace sagitta::hlsc
