#include "hls/compiler/microcode/allocation.hpp"

#include <llvm/ADT/BitVector.h>
#include <llvm/ADT/IntEqClasses.h>
#include <llvm/ADT/STLExtras.h>

#include <algorithm>
#include <numeric>

namespace sagitta::hlsc::microcode {
namespace {

using Registers = llvm::BitVector;

bool is_dead(const Instruction& instruction, const Registers& live_after) {
  return instruction.result && !live_after[*instruction.result] &&
         instruction.opcode != Opcode::kLoad;
}

class Liveness {
 public:
  explicit Liveness(const Program& program)
      : at_start_(program.blocks.size(), Registers(program.registers)) {
    for (bool changed = true; changed;) {
      changed = false;
      for (size_t block = program.blocks.size(); block-- > 0;) {
        const Registers live = walk(program.blocks[block], [](auto&&...) {});
        changed = changed || live != at_start_[block];
        at_start_[block] = live;
      }
    }
  }

  // Visits the instructions from the last, each with the registers that are needed after it.
  template <typename Instructions, typename Visit>
  Registers walk(Instructions& block, const Visit& visit) const {
    Registers live(at_start_.front().size());
    for (auto& instruction : llvm::reverse(block)) {
      if (instruction.is_jump()) {
        live |= at_start_[instruction.place];
      }
      visit(instruction, live);
      if (is_dead(instruction, live)) {
        continue;
      }
      if (instruction.result) {
        live[*instruction.result] = instruction.may_keep_result();
      }
      live.set(instruction.a).set(instruction.b.held_in).reset(kZero);
    }
    return live;
  }

 private:
  std::vector<Registers> at_start_;
};

void drop_dead_instructions(Program& program) {
  const Liveness liveness(program);
  for (Block& block : program.blocks) {
    Block kept;
    liveness.walk(block, [&](const Instruction& instruction, const Registers& live) {
      if (!is_dead(instruction, live)) {
        kept.push_back(instruction);
      }
    });
    block.assign(kept.rbegin(), kept.rend());
  }
}

// For each register, those that hold another value when it is written, and the other way round.
std::vector<Registers> find_conflicts(const Program& program) {
  const Liveness liveness(program);
  std::vector<Registers> conflicts(program.registers, Registers(program.registers));
  for (const Block& block : program.blocks) {
    liveness.walk(block, [&](const Instruction& instruction, const Registers& live) {
      if (!instruction.result) {
        return;
      }
      for (const Register other : live.set_bits()) {
        const bool is_equal = instruction.is_copy() && other == instruction.b.held_in;
        if (other != *instruction.result && !is_equal) {
          conflicts[*instruction.result].set(other);
          conflicts[other].set(*instruction.result);
        }
      }
    });
  }
  return conflicts;
}

template <typename Rename>
void rename_registers(Program& program, const Rename& rename) {
  for (Block& block : program.blocks) {
    for (Instruction& instruction : block) {
      instruction.a = rename(instruction.a);
      instruction.b.held_in = rename(instruction.b.held_in);
      if (instruction.result) {
        instruction.result = rename(*instruction.result);
      }
    }
    std::erase_if(block, [](const Instruction& instruction) {
      return instruction.is_copy() && instruction.result == instruction.b.held_in;
    });
  }
}

// Returns whether any copy went, which can resolve the conflicts of another.
bool join_copies(Program& program) {
  std::vector<Registers> conflicts = find_conflicts(program);
  llvm::IntEqClasses joined(program.registers);
  bool any = false;
  for (const Block& block : llvm::reverse(program.blocks)) {
    for (const Instruction& instruction : block) {
      if (!instruction.is_copy() || !instruction.result || instruction.b.held_in == kZero) {
        continue;
      }
      const Register to = joined.findLeader(*instruction.result);
      const Register from = joined.findLeader(instruction.b.held_in);
      if (to == from || conflicts[to][from]) {
        continue;
      }
      const Register leader = joined.join(to, from);
      conflicts[leader] |= conflicts[leader == to ? from : to];
      for (const Register other : conflicts[leader].set_bits()) {
        conflicts[other].set(leader);
      }
      any = true;
    }
  }
  rename_registers(program, [&](Register held_in) { return joined.findLeader(held_in); });
  return any;
}

// Those with the most conflicts choose first, each the lowest register that is left to it.
void share_registers(Program& program) {
  const std::vector<Registers> conflicts = find_conflicts(program);
  std::vector<Register> order(program.registers - 1);
  std::iota(order.begin(), order.end(), kZero + 1);
  std::ranges::sort(order, {}, [&](Register one) {
    return std::pair(program.registers - conflicts[one].count(), one);
  });

  std::vector<Register> shared(program.registers, kZero);
  for (const Register one : order) {
    Registers taken(program.registers + 1);
    taken.set(kZero);
    for (const Register other : conflicts[one].set_bits()) {
      taken.set(shared[other]);
    }
    shared[one] = taken.find_first_unset();
  }
  rename_registers(program, [&](Register held_in) { return shared[held_in]; });
  program.registers = std::ranges::max(shared) + 1;
}

}  // namespace

void allocate_registers(Program& program) {
  drop_dead_instructions(program);
  while (join_copies(program)) {
  }
  share_registers(program);
}

}  // namespace sagitta::hlsc::microcode
