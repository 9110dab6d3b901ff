#include "hls/compiler/refusal.hpp"

#include <llvm/IR/DebugInfoMetadata.h>
#include <llvm/IR/Function.h>
#include <llvm/IR/Instruction.h>

namespace sagitta::hlsc {
namespace {

std::string definition_place(const llvm::Function& function) {
  const llvm::DISubprogram* program = function.getSubprogram();
  if (program == nullptr) {
    return function.getName().str();
  }
  return program->getFilename().str() + ":" + std::to_string(program->getLine());
}

}  // namespace

std::string source_place(const llvm::Instruction& instruction) {
  for (const llvm::Instruction* at = &instruction; at != nullptr; at = at->getNextNode()) {
    const llvm::DILocation* location = at->getDebugLoc().get();
    // What goes wrong in a stream's method is the caller's doing.
    while (location != nullptr && location->getFilename().ends_with("hls_stream.h")) {
      location = location->getInlinedAt();
    }
    if (location != nullptr && location->getLine() != 0) {
      return location->getFilename().str() + ":" + std::to_string(location->getLine());
    }
  }
  return definition_place(*instruction.getFunction());
}

Refusal::Refusal(const llvm::Instruction& where, const std::string& reason)
    : std::runtime_error(source_place(where) + ": error: " + reason) {}

Refusal::Refusal(const llvm::Function& where, const std::string& reason)
    : std::runtime_error(definition_place(where) + ": error: " + reason) {}

}  // namespace sagitta::hlsc
