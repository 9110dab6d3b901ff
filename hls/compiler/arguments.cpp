#include "hls/compiler/arguments.hpp"

#include <llvm/IR/IRBuilder.h>

#include <algorithm>

#include "hls/compiler/passes.hpp"

namespace sagitta::hlsc {
namespace {

// Each bit of the index halves the candidates.
llvm::Value* choose_word(llvm::Instruction& load, const Memory& argument) {
  llvm::Value* index = load.getOperand(kIndexOperand);
  const llvm::ConstantRange reach = find_range(*load.getFunction(), *index);
  const auto highest = static_cast<int64_t>(argument.depth - 1);
  const int64_t first = std::clamp<int64_t>(reach.getSignedMin().getSExtValue(), 0, highest);
  const int64_t last = std::clamp(reach.getSignedMax().getSExtValue(), first, highest);

  llvm::IRBuilder<> builder(&load);
  std::vector<llvm::Value*> words;
  for (int64_t word = first; word <= last; ++word) {
    words.push_back(builder.CreateCall(argument.load, {argument.identity, builder.getInt32(word)}));
  }
  llvm::Value* offset = builder.CreateSub(index, builder.getInt32(first));
  for (unsigned bit = 0; words.size() > 1; ++bit) {
    llvm::Value* is_odd = builder.CreateTrunc(builder.CreateLShr(offset, bit), builder.getInt1Ty());
    std::vector<llvm::Value*> chosen;
    for (size_t even = 0; even < words.size(); even += 2) {
      const bool has_pair = even + 1 < words.size();
      chosen.push_back(has_pair ? builder.CreateSelect(is_odd, words[even + 1], words[even])
                                : words[even]);
    }
    words = std::move(chosen);
  }
  return words.front();
}

}  // namespace

void choose_among_words(const Kernel& kernel) {
  for (llvm::Instruction* load : instructions_of(*kernel.top)) {
    const Memory* memory = kernel.loaded_by(*load);
    if (memory != nullptr && memory->kind == Memory::Kind::kWires &&
        !llvm::isa<llvm::ConstantInt>(load->getOperand(kIndexOperand))) {
      load->replaceAllUsesWith(choose_word(*load, *memory));
      load->eraseFromParent();
    }
  }
}

}  // namespace sagitta::hlsc
