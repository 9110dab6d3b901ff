// The SystemVerilog that every kernel has, whichever back end writes the rest.
#pragma once

#include <string>

#include "hls/compiler/kernel.hpp"
#include "hls/compiler/text.hpp"

namespace sagitta::hlsc {

// "[bits-1:0]"
std::string range(unsigned bits);

// Sign-extends or truncates a signal.
std::string resize(const std::string& signal, unsigned from, unsigned to);

unsigned address_bits(uint64_t depth);

// The number makes it unique, and keeps it from being a keyword.
std::string identifier(llvm::StringRef hint, size_t number);

// The module's first lines, up to the end of its ports.
void open_module(const Kernel& kernel, Text& text);

// Declares the array `name`. If nothing is stored in it, it is a ROM, and gets its contents.
void declare_memory(const Memory& memory, const std::string& name, bool in_luts, Text& text);

}  // namespace sagitta::hlsc
