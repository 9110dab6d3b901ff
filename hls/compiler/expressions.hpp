// SystemVerilog for the values of a scheduled kernel.
//
// A value is kept in as few bits as its width allows, and sign-extended where it is used. In the
// state that makes it, it is the variable `name`; later states read the register `name_q`.
#pragma once

#include <set>
#include <string>

#include "hls/compiler/schedule.hpp"

namespace sagitta::hlsc {

// "[bits-1:0]"
std::string range(unsigned bits);

// Sign-extends or truncates a signal.
std::string resize(const std::string& signal, unsigned from, unsigned to);

unsigned address_bits(uint64_t depth);

class Expressions {
 public:
  Expressions(const Kernel& kernel, const Widths& widths, const Schedule& schedule);

  unsigned width(const llvm::Value& value) const { return width_of(widths_, value); }
  const std::string& name(const llvm::Value& value) const { return names_.find(&value)->second; }
  const std::string& name(const Memory& memory) const {
    return names_.find(memory.identity)->second;
  }
  bool needs_register(const llvm::Instruction& value) const { return registered_.contains(&value); }

  // `value` as `state` sees it, in exactly `bits` bits.
  std::string operand(const llvm::Value& value, unsigned state, unsigned bits) const;

  // What `operation` yields in its result state, in exactly width(operation) bits.
  std::string result(const llvm::Instruction& operation) const;

 private:
  void note_uses(const llvm::Instruction& user);
  std::string unsigned_operand(const llvm::Value& value, unsigned state, unsigned bits) const;
  std::string comparison(const llvm::ICmpInst& compare, unsigned state) const;
  std::string shift(const llvm::Instruction& operation, unsigned state) const;
  std::string call_result(const llvm::Instruction& call, unsigned state) const;

  const Kernel& kernel_;
  const Widths& widths_;
  const Schedule& schedule_;
  llvm::DenseMap<const llvm::Value*, std::string> names_;
  std::set<const llvm::Value*> registered_;
};

}  // namespace sagitta::hlsc
