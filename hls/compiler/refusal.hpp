#pragma once

#include <stdexcept>
#include <string>

namespace llvm {
class Function;
class Instruction;
}  // namespace llvm

namespace sagitta::hlsc {

// Source that the compiler does not take. what() is "file:line: error: reason".
class Refusal : public std::runtime_error {
 public:
  Refusal(const llvm::Instruction& where, const std::string& reason);
  Refusal(const llvm::Function& where, const std::string& reason);
};

// "file:line" of the instruction, or of the nearest thing around it that has one.
std::string source_place(const llvm::Instruction& instruction);

}  // namespace sagitta::hlsc
