#include "hls/compiler/verilog.hpp"

#include <llvm/ADT/StringExtras.h>

#include <algorithm>

namespace sagitta::hlsc {
namespace {

bool is_wired(const Kernel& kernel, const std::string& name) {
  return std::ranges::any_of(kernel.memories, [&](const Memory& memory) {
    return memory.kind == Memory::Kind::kWires && memory.name == name;
  });
}

}  // namespace

std::string range(unsigned bits) {
  return fmt::format("[{}:0]", bits - 1);
}

std::string resize(const std::string& signal, unsigned from, unsigned to) {
  if (to == from) {
    return signal;
  }
  if (to < from) {
    return signal + range(to);
  }
  return fmt::format("{{{{{}{{{}[{}]}}}}, {}}}", to - from, signal, from - 1, signal);
}

unsigned address_bits(uint64_t depth) {
  return std::max(1U, llvm::Log2_64_Ceil(depth));
}

std::string identifier(llvm::StringRef hint, size_t number) {
  std::string name = hint.ltrim("_.0123456789").split('.').first.rtrim('_').str();
  std::ranges::replace_if(name, [](char c) { return !llvm::isAlnum(c); }, '_');
  return fmt::format("{}_{}", name.empty() ? "v" : name, number);
}

void open_module(const Kernel& kernel, Text& text) {
  text.line("// Generated from C++ by hls/compiler. Do not edit.");
  text.line("// Narrowing leaves high bits unread, and can make a comparison constant.");
  text.line("/* verilator lint_off UNUSEDSIGNAL */");
  text.line("/* verilator lint_off CMPCONST */");
  text.line("/* verilator lint_off UNSIGNED */");
  text.open("module {} (", kernel.top->getName().str());
  for (const llvm::Argument& argument : kernel.top->args()) {
    const std::string name = argument.getName().str();
    const auto stream = std::ranges::find(kernel.streams, &argument, &StreamPort::argument);
    if (stream != kernel.streams.end()) {
      const char* forward = stream->is_input ? "input " : "output";
      text.line("{} logic {} {}_TDATA,", forward, range(stream->width), name);
      text.line("{} logic {}_TVALID,", forward, name);
      text.line("{} logic {}_TREADY,", stream->is_input ? "output" : "input ", name);
    } else if (argument.getType()->isIntegerTy()) {
      text.line("input  logic {} {},", range(argument.getType()->getIntegerBitWidth()), name);
    } else if (is_wired(kernel, name)) {
      text.line("input  logic {} {},", range(8 * argument.getDereferenceableBytes()), name);
    }
  }
  text.line("input  logic ap_clk,");
  text.line("input  logic ap_rst_n");
  text.reopen(");");
}

void declare_memory(const Memory& memory, const std::string& name, bool in_luts, Text& text) {
  const bool is_rom = memory.store == nullptr || memory.store->use_empty();
  const char* style =
      is_rom ? R"((* rom_style = "logic" *) )" : R"((* ram_style = "distributed" *) )";
  text.line("{}logic {} {}[0:{}];", in_luts ? style : "", range(memory.width), name,
            memory.depth - 1);
  if (!is_rom) {
    return;
  }
  const auto mask = llvm::maskTrailingOnes<uint64_t>(memory.width);
  text.open("initial begin");
  for (size_t index = 0; index < memory.depth; ++index) {
    const uint64_t word = index < memory.contents.size() ? memory.contents[index] : 0;
    text.line("{}[{}] = {}'h{:x};", name, index, memory.width, word & mask);
  }
  text.close();
}

}  // namespace sagitta::hlsc
