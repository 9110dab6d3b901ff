// Which integer of a C++ object a pointer means.
//
// Each member becomes a memory of its own, flattened over all the arrays around it: in
// `struct { int a[4]; char b; } s[3]` the members s.a and s.b have 12 and 3 words.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace llvm {
class DataLayout;
class Instruction;
class IntegerType;
class Type;
class Value;
}  // namespace llvm

namespace sagitta::hlsc {

// object + offset + sum(index * scale), in bytes.
struct Address {
  struct Term {
    llvm::Value* index;
    uint64_t scale;
  };

  llvm::Value* object = nullptr;
  uint64_t offset = 0;
  std::vector<Term> terms;
};

// Throws a Refusal at `user` unless the pointer leads to one object known at compile time.
Address resolve(llvm::Value& pointer, const llvm::Instruction& user);

// The integer that holds a given byte of an object.
struct Scalar {
  struct Dimension {
    uint64_t element_bytes;
    uint64_t elements;
    uint64_t element_words;
  };

  llvm::IntegerType* type = nullptr;
  uint64_t member = 0;  // Byte offset of the member's word 0, which identifies it
  uint64_t word = 0;
  uint64_t depth = 1;
  std::vector<Dimension> dimensions;  // Innermost first

  uint64_t bytes() const;
  uint64_t offset_of(uint64_t any_word) const;
  // How many words of this member a step of `scale` bytes passes.
  std::optional<uint64_t> words_in(uint64_t scale) const;
};

// Empty for padding, and for anything but an integer.
std::optional<Scalar> scalar_at(const llvm::DataLayout& layout, llvm::Type& type, uint64_t offset);

// A name for the member at that offset, from the debug information where there is any.
std::string member_name(const llvm::Value& object, uint64_t offset);

}  // namespace sagitta::hlsc
