// The registers and memories that stand in for a function's objects.
#pragma once

#include <llvm/IR/IRBuilder.h>

#include <map>
#include <utility>

#include "hls/compiler/kernel.hpp"
#include "hls/compiler/layout.hpp"

namespace sagitta::hlsc {

class Storage {
 public:
  // `reset` is a block that runs once, before the function's body.
  Storage(Kernel& kernel, llvm::BasicBlock& reset) : kernel_(kernel), reset_(reset) {}

  // The builder's position is also the place that a Refusal names.
  llvm::Value* read(llvm::IRBuilder<>& builder, const Address& address, const Scalar& scalar);
  void write(llvm::IRBuilder<>& builder, const Address& address, const Scalar& scalar,
             llvm::Value* word);

  // Block RAM has no reset, so a loop after reset writes each static's initial contents.
  // A static that is never written becomes a ROM instead.
  void initialise_statics();

 private:
  struct Member {
    llvm::AllocaInst* variable = nullptr;  // One word
    Memory* memory = nullptr;              // Or several
    uint64_t first_word = 0;               // In that memory
  };

  Member& member_for(const Address& address, const Scalar& scalar);
  Memory& bank_for(const Scalar& scalar);
  Memory& add_memory(const std::string& name, llvm::IntegerType* word, uint64_t depth);
  void fill_after_reset(const Memory& memory, const std::vector<int64_t>& initial);

  Kernel& kernel_;
  llvm::BasicBlock& reset_;
  std::map<std::pair<const llvm::Value*, uint64_t>, size_t> numbers_;
  std::deque<Member> members_;  // In order of first use, which keeps the output reproducible
  std::map<const Memory*, std::vector<int64_t>> initial_contents_;  // Of those that hold statics
  std::map<unsigned, Memory*> banks_;                               // By the bits of their words
};

}  // namespace sagitta::hlsc
