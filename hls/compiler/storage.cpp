#include "hls/compiler/storage.hpp"

#include <llvm/Analysis/ConstantFolding.h>
#include <llvm/IR/Module.h>
#include <llvm/Transforms/Utils/BasicBlockUtils.h>

#include <algorithm>
#include <utility>

#include "hls/compiler/refusal.hpp"

namespace sagitta::hlsc {
namespace {

// A sequencer reads one word a clock anyway, so its arrays up to this depth share a memory.
constexpr uint64_t kDeepestInABank = 64;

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

llvm::Value* word_index(llvm::IRBuilder<>& builder, const Address& address, const Scalar& scalar,
                        uint64_t first_word) {
  llvm::Value* index = builder.getInt32(0);
  for (const Address::Term& term : address.terms) {
    const std::optional<uint64_t> stride = scalar.words_in(term.scale);
    if (!stride) {
      throw Refusal(*builder.GetInsertPoint(), "this index does not step through an array");
    }
    llvm::Value* steps = builder.CreateSExtOrTrunc(term.index, builder.getInt32Ty());
    llvm::Value* words = builder.CreateMul(steps, builder.getInt32(static_cast<uint32_t>(*stride)));
    index = builder.CreateAdd(words, index);
  }
  return builder.CreateAdd(index,
                           builder.getInt32(static_cast<uint32_t>(first_word + scalar.word)));
}

void make_read_only(Memory& memory, Memory::Kind kind, const std::vector<int64_t>& contents) {
  memory.kind = kind;
  memory.contents = contents;
  memory.load->setMemoryEffects(llvm::MemoryEffects::none());
}

}  // namespace

llvm::Value* Storage::read(llvm::IRBuilder<>& builder, const Address& address,
                           const Scalar& scalar) {
  const Member& member = member_for(address, scalar);
  llvm::Value* index = word_index(builder, address, scalar, member.first_word);
  if (member.variable != nullptr) {
    return builder.CreateLoad(scalar.type, member.variable);
  }
  return builder.CreateTrunc(
      builder.CreateCall(member.memory->load, {member.memory->identity, index}), scalar.type);
}

void Storage::write(llvm::IRBuilder<>& builder, const Address& address, const Scalar& scalar,
                    llvm::Value* word) {
  if (llvm::isa<llvm::Argument>(address.object)) {
    throw Refusal(*builder.GetInsertPoint(), "an argument is read only; write results to a stream");
  }
  const Member& member = member_for(address, scalar);
  llvm::Value* index = word_index(builder, address, scalar, member.first_word);
  if (member.variable != nullptr) {
    builder.CreateStore(word, member.variable);
  } else {
    llvm::Value* extended = builder.CreateSExt(word, member.memory->load->getReturnType());
    builder.CreateCall(member.memory->store, {member.memory->identity, index, extended});
  }
}

Storage::Member& Storage::member_for(const Address& address, const Scalar& scalar) {
  const auto [entry, is_new] =
      numbers_.try_emplace({address.object, scalar.member}, members_.size());
  if (!is_new) {
    return members_[entry->second];
  }
  Member& member = members_.emplace_back();
  auto* global = llvm::dyn_cast<llvm::GlobalVariable>(address.object);
  const auto initial = global != nullptr ? initial_words(*global, scalar) : std::vector<int64_t>();
  const std::string name = member_name(*address.object, scalar.member);
  const bool is_table = global != nullptr && global->isConstant();
  if (llvm::isa<llvm::Argument>(address.object)) {
    member.memory = &add_memory(name, scalar.type, scalar.depth);
    make_read_only(*member.memory, Memory::Kind::kWires, {});
  } else if (scalar.depth == 1) {
    llvm::IRBuilder<> at_reset(reset_.getTerminator());
    member.variable = at_reset.CreateAlloca(scalar.type, nullptr, name);
    const int64_t value = initial.empty() ? 0 : initial.front();
    at_reset.CreateStore(llvm::ConstantInt::getSigned(scalar.type, value), member.variable);
  } else if (kernel_.back_end == BackEnd::kMicrocode && scalar.depth <= kDeepestInABank &&
             !is_table) {
    member.memory = &bank_for(scalar);
    member.first_word = std::exchange(member.memory->depth, member.memory->depth + scalar.depth);
  } else {
    member.memory = &add_memory(name, scalar.type, scalar.depth);
  }
  if (member.memory != nullptr && !initial.empty()) {
    std::vector<int64_t>& contents = initial_contents_[member.memory];
    contents.resize(member.first_word);
    contents.insert(contents.end(), initial.begin(), initial.end());
  }
  return member;
}

Memory& Storage::bank_for(const Scalar& scalar) {
  const unsigned bits = scalar.type->getBitWidth() <= 32 ? 32 : 64;
  Memory*& bank = banks_[bits];
  if (bank == nullptr) {
    bank = &add_memory("bank", llvm::IntegerType::get(reset_.getContext(), bits), 0);
  }
  return *bank;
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
  // By index, since filling one memory can add another.
  for (size_t index = 0; index < kernel_.memories.size(); ++index) {
    Memory& memory = kernel_.memories[index];
    const auto initial = initial_contents_.find(&memory);
    if (initial == initial_contents_.end()) {
      continue;
    }
    if (memory.store->use_empty()) {
      make_read_only(memory, Memory::Kind::kRom, initial->second);
    } else {
      fill_after_reset(memory, initial->second);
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
