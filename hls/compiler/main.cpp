// sagitta-hlsc BITCODE DIRECTORY FUNCTION...: writes DIRECTORY/FUNCTION.sv for each function.
#include <llvm/IR/LLVMContext.h>
#include <llvm/IR/Module.h>
#include <llvm/IRReader/IRReader.h>
#include <llvm/Support/SourceMgr.h>

#include <filesystem>
#include <fstream>
#include <iostream>

#include "hls/compiler/arithmetic.hpp"
#include "hls/compiler/memories.hpp"
#include "hls/compiler/module.hpp"
#include "hls/compiler/subset.hpp"

namespace sagitta::hlsc {
namespace {

std::string compile(const std::string& bitcode, const std::string& function) {
  llvm::LLVMContext context;
  llvm::SMDiagnostic diagnostic;
  const auto module = llvm::parseIRFile(bitcode, diagnostic, context);
  if (!module) {
    throw std::runtime_error(bitcode + ": error: " + diagnostic.getMessage().str());
  }

  Kernel kernel;
  kernel.top = &flatten(*module, function);
  enforce_subset(*kernel.top);
  kernel.streams = find_streams(*kernel.top);
  lower_memory(kernel);
  optimise(*kernel.top);
  narrow_memories(kernel);
  optimise(*kernel.top);
  while (drop_unread_memories(kernel)) {
    optimise(*kernel.top);
  }
  lower_arithmetic(*kernel.top);

  const Widths widths = find_widths(*kernel.top);
  return write_module(kernel, widths, make_schedule(kernel, widths));
}

void write_file(const std::filesystem::path& path, const std::string& text) {
  std::ofstream file(path);
  if (!(file << text).flush()) {
    throw std::runtime_error(path.string() + ": error: cannot be written");
  }
}

}  // namespace
}  // namespace sagitta::hlsc

int main(int argc, char** argv) try {
  const std::vector<std::string> arguments(argv, argv + argc);
  if (arguments.size() < 4) {
    std::cerr << "usage: sagitta-hlsc BITCODE DIRECTORY FUNCTION...\n";
    return 2;
  }
  const std::filesystem::path directory = arguments[2];
  std::filesystem::create_directories(directory);
  for (size_t index = 3; index < arguments.size(); ++index) {
    const std::string& function = arguments[index];
    sagitta::hlsc::write_file(directory / (function + ".sv"),
                              sagitta::hlsc::compile(arguments[1], function));
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
