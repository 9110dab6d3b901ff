// A top function on its way to hardware. Once its memory is lowered, the only instructions left are
// integer operations, branches, and calls that stand for accesses to memories and streams.
#pragma once

#include <llvm/IR/Instructions.h>

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

namespace sagitta::hlsc {

struct Memory {
  enum class Kind : uint8_t {
    kRam,
    kRom,
    kWires,  // A struct passed by constant reference: an input port
  };

  Kind kind = Kind::kRam;
  std::string name;
  uint64_t depth = 0;
  unsigned width = 0;               // Words are sign-extended from this
  std::vector<int64_t> contents;    // Of a ROM
  llvm::Function* load = nullptr;   // word load(identity, index)
  llvm::Function* store = nullptr;  // void store(identity, index, word)
  llvm::Value* identity = nullptr;  // Tells LLVM that memories do not alias
};

struct StreamPort {
  const llvm::Argument* argument = nullptr;
  unsigned width = 0;
  bool is_input = false;
};

// Operand numbers of those calls.
constexpr unsigned kIndexOperand = 1;
constexpr unsigned kWordOperand = 2;

enum class BackEnd : uint8_t {
  kStates,     // A state machine, with an operator for each operation
  kMicrocode,  // A sequencer, with one operator for all of them
};

struct Kernel {
  BackEnd back_end = BackEnd::kStates;
  llvm::Function* top = nullptr;
  std::deque<Memory> memories;
  std::vector<StreamPort> streams;

  // Each is null for an instruction that is no such access.
  const Memory* loaded_by(const llvm::Value& value) const;
  const Memory* stored_by(const llvm::Value& value) const;
  const StreamPort* stream_of(const llvm::Value& value) const;

  // For a read of a struct argument, the index of its word.
  std::optional<uint64_t> word_read_by(const llvm::Value& value) const;
};

// Finds the arguments that are used as streams.
std::vector<StreamPort> find_streams(const llvm::Function& top);

bool is_stream_call(const llvm::Value& value);

inline unsigned type_bits(const llvm::Value& value) {
  return value.getType()->getIntegerBitWidth();
}

// A snapshot, for passes that replace instructions as they go.
std::vector<llvm::Instruction*> instructions_of(llvm::Function& function);

}  // namespace sagitta::hlsc
