// sagitta-hlsc BITCODE DIRECTORY FUNCTION... [--microcode FUNCTION...]: writes
// DIRECTORY/FUNCTION.sv for each function, as a state machine or, after --microcode, as a
// sequencer.
#include <llvm/IR/LLVMContext.h>
#include <llvm/IR/Module.h>
#include <llvm/IRReader/IRReader.h>
#include <llvm/Support/SourceMgr.h>

#include <filesystem>
#include <fstream>
#include <iostream>

#include "hls/compiler/arguments.hpp"
#include "hls/compiler/arithmetic.hpp"
#include "hls/compiler/memories.hpp"
#include "hls/compiler/microcode/allocation.hpp"
#include "hls/compiler/microcode/selection.hpp"
#include "hls/compiler/microcode/sequencer.hpp"
#include "hls/compiler/states/concatenation.hpp"
#include "hls/compiler/states/module.hpp"
#include "hls/compiler/subset.hpp"

namespace sagitta::hlsc {
namespace {

std::string compile(const std::string& bitcode, const std::string& function, BackEnd back_end) {
  llvm::LLVMContext context;
  llvm::SMDiagnostic diagnostic;
  const auto module = llvm::parseIRFile(bitcode, diagnostic, context);
  if (!module) {
    throw std::runtime_error(bitcode + ": error: " + diagnostic.getMessage().str());
  }

  Kernel kernel;
  kernel.back_end = back_end;
  kernel.top = &flatten(*module, function);
  enforce_subset(*kernel.top);
  kernel.streams = find_streams(*kernel.top);
  lower_memory(kernel);
  optimise(*kernel.top);
  choose_among_words(kernel);
  narrow_memories(kernel);
  optimise(*kernel.top);
  while (drop_unread_memories(kernel)) {
    optimise(*kernel.top);
  }
  lower_arithmetic(*kernel.top);

  if (back_end == BackEnd::kStates) {
    find_concatenations(*kernel.top);
    const Widths widths = find_widths(kernel);
    return write_module(kernel, widths, make_schedule(kernel, widths));
  }
  microcode::Program program = microcode::select_instructions(kernel, find_widths(kernel));
  microcode::allocate_registers(program);
  return microcode::write_sequencer(kernel, program);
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
    std::cerr << "usage: sagitta-hlsc BITCODE DIRECTORY FUNCTION... [--microcode FUNCTION...]\n";
    return 2;
  }
  const std::filesystem::path directory = arguments[2];
  std::filesystem::create_directories(directory);
  auto back_end = sagitta::hlsc::BackEnd::kStates;
  for (size_t index = 3; index < arguments.size(); ++index) {
    const std::string& argument = arguments[index];
    if (argument == "--microcode") {
      back_end = sagitta::hlsc::BackEnd::kMicrocode;
    } else {
      sagitta::hlsc::write_file(directory / (argument + ".sv"),
                                sagitta::hlsc::compile(arguments[1], argument, back_end));
    }
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
