#include "hls/compiler/kernel.hpp"

#include <llvm/IR/Constants.h>
#include <llvm/IR/InstIterator.h>

#include <algorithm>

#include "hls/compiler/refusal.hpp"

namespace sagitta::hlsc {
namespace {

// Declared in hls/include/hls_stream.h, with the operands (stream, bits[, word]).
constexpr const char* kStreamRead = "hls_stream_read";
constexpr const char* kStreamWrite = "hls_stream_write";

const llvm::Function* callee_of(const llvm::Value& value) {
  const auto* call = llvm::dyn_cast<llvm::CallInst>(&value);
  return call == nullptr ? nullptr : call->getCalledFunction();
}

const Memory* accessed_through(const std::deque<Memory>& memories, llvm::Function* Memory::* access,
                               const llvm::Value& value) {
  const llvm::Function* callee = callee_of(value);
  const auto found = std::ranges::find(memories, callee, access);
  return callee == nullptr || found == memories.end() ? nullptr : &*found;
}

}  // namespace

bool is_stream_call(const llvm::Value& value) {
  const llvm::Function* callee = callee_of(value);
  return callee != nullptr &&
         (callee->getName() == kStreamRead || callee->getName() == kStreamWrite);
}

const Memory* Kernel::loaded_by(const llvm::Value& value) const {
  return accessed_through(memories, &Memory::load, value);
}

const Memory* Kernel::stored_by(const llvm::Value& value) const {
  return accessed_through(memories, &Memory::store, value);
}

const StreamPort* Kernel::stream_of(const llvm::Value& value) const {
  if (!is_stream_call(value)) {
    return nullptr;
  }
  const llvm::Value* argument = llvm::cast<llvm::CallInst>(value).getArgOperand(0);
  return &*std::ranges::find(streams, argument, &StreamPort::argument);
}

std::optional<uint64_t> Kernel::word_read_by(const llvm::Value& value) const {
  const Memory* memory = loaded_by(value);
  if (memory == nullptr || memory->kind != Memory::Kind::kWires) {
    return std::nullopt;
  }
  const llvm::Value* index = llvm::cast<llvm::CallInst>(value).getArgOperand(kIndexOperand);
  return llvm::cast<llvm::ConstantInt>(index)->getZExtValue();
}

std::vector<StreamPort> find_streams(const llvm::Function& top) {
  std::vector<StreamPort> streams;
  for (const llvm::Instruction& instruction : llvm::instructions(top)) {
    if (!is_stream_call(instruction)) {
      continue;
    }
    const auto* argument = llvm::dyn_cast<llvm::Argument>(instruction.getOperand(0));
    if (argument == nullptr) {
      throw Refusal(instruction, "a stream must be one fixed argument of the top function");
    }
    const auto bits = llvm::cast<llvm::ConstantInt>(instruction.getOperand(1))->getZExtValue();
    const bool is_input = callee_of(instruction)->getName() == kStreamRead;
    const auto known = std::ranges::find(streams, argument, &StreamPort::argument);
    if (known == streams.end()) {
      streams.push_back({argument, static_cast<unsigned>(bits), is_input});
    } else if (known->is_input != is_input) {
      throw Refusal(top, "stream '" + argument->getName().str() + "' is both read and written");
    }
  }
  std::ranges::sort(streams, {}, [](const StreamPort& port) { return port.argument->getArgNo(); });
  return streams;
}

std::vector<llvm::Instruction*> instructions_of(llvm::Function& function) {
  std::vector<llvm::Instruction*> all;
  for (llvm::Instruction& instruction : llvm::instructions(function)) {
    all.push_back(&instruction);
  }
  return all;
}

}  // namespace sagitta::hlsc
