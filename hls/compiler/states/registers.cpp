#include "hls/compiler/states/registers.hpp"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/IR/CFG.h>

#include <vector>

#include "hls/compiler/states/schedule.hpp"

namespace sagitta::hlsc {
namespace {

using Blocks = llvm::DenseSet<const llvm::BasicBlock*>;

void add_reading_blocks(const Kernel& kernel, const llvm::Value& value,
                        std::vector<const llvm::BasicBlock*>& blocks) {
  for (const llvm::Use& use : value.uses()) {
    const auto* user = llvm::cast<llvm::Instruction>(use.getUser());
    const auto* phi = llvm::dyn_cast<llvm::PHINode>(user);
    if (is_wiring(kernel, *user)) {
      add_reading_blocks(kernel, *user, blocks);
    } else {
      blocks.push_back(phi != nullptr ? phi->getIncomingBlock(use) : user->getParent());
    }
  }
}

// The blocks at whose start the phi's value is still needed, its own included.
Blocks life_of(const Kernel& kernel, const llvm::PHINode& phi) {
  std::vector<const llvm::BasicBlock*> pending;
  add_reading_blocks(kernel, phi, pending);
  Blocks life{phi.getParent()};
  while (!pending.empty()) {
    const llvm::BasicBlock* block = pending.back();
    pending.pop_back();
    if (life.insert(block).second) {
      pending.insert(pending.end(), llvm::pred_begin(block), llvm::pred_end(block));
    }
  }
  return life;
}

bool overlap(const Blocks& one, const Blocks& other) {
  return llvm::any_of(one, [&](const llvm::BasicBlock* block) { return other.contains(block); });
}

}  // namespace

// A register changes only on the way into a block, so it can serve one phi in each.
RegisterOwners share_registers(const Kernel& kernel, const Widths& widths) {
  std::vector<const llvm::PHINode*> phis;
  RegisterOwners owners;
  llvm::DenseMap<const llvm::PHINode*, Blocks> lives;  // By owner
  for (const llvm::BasicBlock& block : *kernel.top) {
    for (const llvm::PHINode& phi : block.phis()) {
      phis.push_back(&phi);
      owners[&phi] = &phi;
      lives[&phi] = life_of(kernel, phi);
    }
  }

  for (const llvm::PHINode* phi : phis) {
    for (const llvm::Value* incoming : phi->incoming_values()) {
      const llvm::PHINode* kept = owners.lookup(llvm::dyn_cast<llvm::PHINode>(incoming));
      const llvm::PHINode* merged = owners.lookup(phi);
      if (kept == nullptr || width_of(widths, *kept) != width_of(widths, *merged) ||
          overlap(lives[kept], lives[merged])) {
        continue;
      }
      lives[kept].insert(lives[merged].begin(), lives[merged].end());
      for (auto& entry : owners) {
        entry.second = entry.second == merged ? kept : entry.second;
      }
    }
  }
  return owners;
}

}  // namespace sagitta::hlsc
