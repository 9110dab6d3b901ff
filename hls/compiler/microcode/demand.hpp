// How many low bits of each value must be right. A sequencer spends instructions on the bits above
// a value's type only where something reads them, and its word is as wide as the widest that is
// read.
#pragma once

#include <optional>

#include "hls/compiler/kernel.hpp"
#include "hls/compiler/passes.hpp"

namespace sagitta::hlsc::microcode {

// A value that is the low `bits` bits of `source`, read as two's complement.
struct Extension {
  const llvm::Value* source;
  unsigned bits;
};

std::optional<Extension> as_extension(const llvm::Instruction& instruction);

std::optional<unsigned> constant_shift(const llvm::Instruction& shift);

class Demand {
 public:
  Demand(const Kernel& kernel, const Widths& widths);

  // The bits count on into the sign extension. 0 for a value that nothing needs.
  unsigned bits(const llvm::Value& value) const { return bits_.lookup(&value); }

  // Of those, the ones that are no copies of the sign.
  unsigned significant_bits(const llvm::Value& value) const;

  unsigned word_bits() const;

  // Whether the source of an extension can stand in for it.
  bool is_redundant(const Extension& extension, const llvm::Instruction& instruction) const;

  // Whether a sum, product or left shift must be cut back to its type.
  bool must_wrap(const llvm::Instruction& operation) const;

  // Whether a zero extension or a logical shift must clear the copies of the sign.
  bool must_mask(const llvm::Instruction& operation) const;

 private:
  void require(const llvm::Value& value, unsigned bits);
  void require_operands(const llvm::Instruction& user);
  void require_arguments(const llvm::Instruction& call);
  unsigned bits_of_shifted(const llvm::Instruction& shift) const;

  const Kernel& kernel_;
  const Widths& widths_;
  llvm::DenseMap<const llvm::Value*, unsigned> bits_;
  std::vector<const llvm::Instruction*> pending_;
};

}  // namespace sagitta::hlsc::microcode
