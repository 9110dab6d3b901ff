#include "hls/compiler/storage.hpp"

#include <llvm/Analysis/ConstantFolding.h>
#include <llvm/IR/Module.h>
#include <llvm/Transforms/Utils/BasicBlockUtils.h>

#include <algorithm>

#include "hls/compiler/refusal.hpp"

namespace sagitta::hlsc {
namespace {

std::vector<int64_t> initial_words(llvm::GlobalVariable& global, const Scalar& scalar) {
  std::vector<int64_t> words(scalar.depth);
  llvm::Constant* initialiser = global.getInitializer();
  for (uint64_t word = 0; word < scalar.depth && !initialiser->isNullValue(); ++word) {
    const llvm::APInt offset(64, scalar.offset_of(word));
    const auto* value = llvm::dyn_cast_or_null<llvm::ConstantInt>(
        llvm::ConstantFoldLoadFromConst(initialiser, scalar.type, offset, global.getDataLayout()));
    words[word] = value == nullptr ? 0 : value->getSExtValue();
  }
  return words;
}

llvm::Value* word_index(llvm::IRBuilder<>& builder, const Address& address, const Scalar& scalar) {
  llvm::Value* index = builder.getInt32(static_cast<uint32_t>(scalar.word));
  for (const Address::Term& term : address.terms) {
    const std::optional<uint64_t> stride = scalar.words_in(term.scale);
    if (!stride) {
      throw Refusal(*builder.GetInsertPoint(), "this index does not step through an array");
    }
    llvm::Value* steps = builder.CreateSExtOrTrunc(term.index, builder.getInt32Ty());
    llvm::Value* words = builder.CreateMul(steps, builder.getInt32(static_cast<uint32_t>(*stride)));
    index = builder.CreateAdd(words, index);
  }
  return index;
}

void make_read_only(Memory& memory, Memory::Kind kind, const std::vector<int64_t>& contents) {
  memory.kind = kind;
  memory.contents = contents;
  memory.load->setMemoryEffects(llvm::MemoryEffects::none());
}

}  // namespace

llvm::Value* Storage::read(llvm::IRBuilder<>& builder, const Address& address,
                           const Scalar& scalar) {
  llvm::Value* index = word_index(builder, address, scalar);
  const Member& member = member_for(address, scalar);
  if (member.variable != nullptr) {
    return builder.CreateLoad(scalar.type, member.variable);
  }
  return builder.CreateCall(member.memory->load, {member.memory->identity, index});
}

void Storage::write(llvm::IRBuilder<>& builder, const Address& address, const Scalar& scalar,
                    llvm::Value* word) {
  if (llvm::isa<llvm::Argument>(address.object)) {
    throw Refusal(*builder.GetInsertPoint(), "an argument is read only; write results to a stream");
  }
  llvm::Value* index = word_index(builder, address, scalar);
  const Member& member = member_for(address, scalar);
  if (member.variable != nullptr) {
    builder.CreateStore(word, member.variable);
  } else {
    builder.CreateCall(member.memory->store, {member.memory->identity, index, word});
  }
}

Storage::Member& Storage::member_for(const Address& address, const Scalar& scalar) {
  const auto [entry, is_new] =
      numbers_.try_emplace({address.object, scalar.member}, members_.size());
  if (!is_new) {
    return members_[entry->second];
  }
  Member& member = members_.emplace_back();
  if (auto* global = llvm::dyn_cast<llvm::GlobalVariable>(address.object)) {
    member.initial = initial_words(*global, scalar);
  }
  const std::string name = member_name(*address.object, scalar.member);
  if (llvm::isa<llvm::Argument>(address.object)) {
    member.memory = &add_memory(name, scalar.type, scalar.depth);
    make_read_only(*member.memory, Memory::Kind::kWires, {});
  } else if (scalar.depth > 1) {
    member.memory = &add_memory(name, scalar.type, scalar.depth);
  } else {
    llvm::IRBuilder<> at_reset(reset_.getTerminator());
    member.variable = at_reset.CreateAlloca(scalar.type, nullptr, name);
    const int64_t initial = member.initial.empty() ? 0 : member.initial.front();
    at_reset.CreateStore(llvm::ConstantInt::getSigned(scalar.type, initial), member.variable);
  }
  return member;
}

Memory& Storage::add_memory(const std::string& name, llvm::IntegerType* word, uint64_t depth) {
  llvm::Module& module = *kernel_.top->getParent();
  llvm::IRBuilder<> types(module.getContext());
  const auto declare = [&](llvm::Type* result, llvm::ArrayRef<llvm::Type*> operands,
                           llvm::ModRefInfo effect) {
    auto* function =
        llvm::Function::Create(llvm::FunctionType::get(result, operands, false),
                               llvm::GlobalValue::ExternalLinkage, "hls.access", module);
    function->setMemoryEffects(llvm::MemoryEffects::argMemOnly(effect));
    function->setDoesNotThrow();
    function->setWillReturn();
    return function;
  };

  Memory& memory = kernel_.memories.emplace_back();
  memory.name = name;
  memory.depth = depth;
  memory.width = word->getBitWidth();
  memory.identity = module.getOrInsertGlobal(
      "hls.memory." + std::to_string(kernel_.memories.size()), types.getInt8Ty());
  memory.load = declare(word, {types.getPtrTy(), types.getInt32Ty()}, llvm::ModRefInfo::Ref);
  memory.store = declare(types.getVoidTy(), {types.getPtrTy(), types.getInt32Ty(), word},
                         llvm::ModRefInfo::Mod);
  return memory;
}

void Storage::initialise_statics() {
  for (const Member& member : members_) {
    if (member.memory == nullptr || member.initial.empty()) {
      continue;
    }
    if (member.memory->store->use_empty()) {
      make_read_only(*member.memory, Memory::Kind::kRom, member.initial);
    } else {
      fill_after_reset(*member.memory, member.initial);
    }
  }
}

void Storage::fill_after_reset(const Memory& memory, const std::vector<int64_t>& initial) {
  auto* word_type = llvm::cast<llvm::IntegerType>(memory.load->getReturnType());
  llvm::IRBuilder<> builder(reset_.getContext());
  const auto [inside, index] = llvm::SplitBlockAndInsertSimpleForLoop(
      builder.getInt32(static_cast<uint32_t>(memory.depth)), reset_.getTerminator());
  builder.SetInsertPoint(inside);

  llvm::Value* word = llvm::ConstantInt::getSigned(word_type, initial.front());
  if (std::ranges::min(initial) != std::ranges::max(initial)) {
    Memory& rom = add_memory(memory.name + "_initial", word_type, memory.depth);
    make_read_only(rom, Memory::Kind::kRom, initial);
    word = builder.CreateCall(rom.load, {rom.identity, index});
  }
  builder.CreateCall(memory.store, {memory.identity, index, word});
}

}  // namespace sagitta::hlsc
