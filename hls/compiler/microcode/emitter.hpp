// Appends instructions to a program, and keeps track of which register holds which value.
#pragma once

#include "hls/compiler/microcode/demand.hpp"
#include "hls/compiler/microcode/program.hpp"

namespace sagitta::hlsc::microcode {

inline Operand constant(int64_t value) {
  return {kZero, value};
}

class Emitter {
 public:
  Emitter(const Demand& demand, Program& program) : demand_(demand), program_(program) {}

  void enter(size_t block);
  void set_origin(const llvm::Instruction& origin);

  // What an instruction that needs no work of its own stands for; any other value itself.
  const llvm::Value& underlying(const llvm::Value& value) const;

  Register new_register() { return program_.registers++; }
  Register register_of(const llvm::Value& value);
  Operand operand(const llvm::Value& value);
  Register in_register(const Operand& operand);

  void emit(Instruction instruction);
  void move(Register result, const Operand& from) { emit({Opcode::kAdd, result, kZero, from}); }

  // Sign-extends the low bits of `from`.
  void extend(Register result, Register from, unsigned bits);

  // Sets the flag by an i1. Returns whether the flag equals it, and is not its opposite.
  bool test(const llvm::Value& condition);

 private:
  bool compare(const llvm::ICmpInst& comparison);

  const Demand& demand_;
  Program& program_;
  size_t block_ = 0;
  const llvm::Instruction* origin_ = nullptr;
  llvm::DenseMap<const llvm::Value*, Register> registers_;
  const llvm::Value* tested_ = nullptr;
  bool flag_equals_tested_ = false;
};

}  // namespace sagitta::hlsc::microcode
