// SystemVerilog for the values of a scheduled kernel.
//
// A value is kept in as few bits as its width allows, and sign-extended where it is used. In the
// state that makes it, it is the variable `name`; later states read the register `name_q`.
// Wiring is made anew in each state that uses it.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "hls/compiler/states/schedule.hpp"
#include "hls/compiler/verilog.hpp"

namespace sagitta::hlsc {

class Expressions {
 public:
  Expressions(const Kernel& kernel, const Widths& widths, const Schedule& schedule);

  unsigned width(const llvm::Value& value) const { return width_of(widths_, value); }
  const std::string& name(const llvm::Value& value) const { return names_.find(&value)->second; }
  const std::string& name(const Memory& memory) const {
    return names_.find(memory.identity)->second;
  }
  bool needs_register(const llvm::Instruction& value) const { return registered_.contains(&value); }

  // Whether it has no state of its own, and is made where it is used.
  bool is_inlined(const llvm::Instruction& value) const {
    return !llvm::isa<llvm::PHINode>(value) && !schedule_.timings.contains(&value);
  }

  // `value` as `state` sees it, in exactly `bits` bits.
  std::string operand(const llvm::Value& value, unsigned state, unsigned bits) const;

  // What `operation` yields in `state`, in exactly width(operation) bits.
  std::string result(const llvm::Instruction& operation, unsigned state) const;

  // The wiring that `user` needs in the state that issues it, each after its own.
  std::vector<const llvm::Instruction*> wiring_for(const llvm::Instruction& user) const;

 private:
  void note_uses(const llvm::Instruction& user);
  std::vector<const llvm::Instruction*> values_read_by(const llvm::Instruction& user) const;
  std::string product(const llvm::Instruction& operation, unsigned state, unsigned bits) const;
  std::string unsigned_operand(const llvm::Value& value, unsigned state, unsigned bits) const;
  std::string comparison(const llvm::ICmpInst& compare, unsigned state) const;
  std::string shift(const llvm::Instruction& operation, unsigned state) const;
  std::string call_result(const llvm::Instruction& call) const;

  const Kernel& kernel_;
  const Widths& widths_;
  const Schedule& schedule_;
  llvm::DenseMap<const llvm::Value*, std::string> names_;
  std::set<const llvm::Value*> registered_;
};

}  // namespace sagitta::hlsc
