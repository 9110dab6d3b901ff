#include "hls/compiler/module.hpp"

#include <fmt/format.h>
#include <llvm/IR/InstIterator.h>

#include <algorithm>
#include <set>

#include "hls/compiler/multipliers.hpp"
#include "hls/compiler/states.hpp"

namespace sagitta::hlsc {
namespace {

class ModuleWriter {
 public:
  ModuleWriter(const Kernel& kernel, const Widths& widths, const Schedule& schedule)
      : kernel_(kernel), widths_(widths), schedule_(schedule), values_(kernel, widths, schedule) {
    for (const Memory& memory : kernel.memories) {
      if (memory.kind != Memory::Kind::kWires && !memory.load->use_empty()) {
        memories_.push_back(&memory);
      }
    }
    std::ranges::copy_if(schedule.multipliers, std::back_inserter(multipliers_),
                         [](const Multiplier& unit) { return unit.a_width != 0; });
  }

  std::string write() {
    text_.line("// Generated from C++ by hls/compiler. Do not edit.");
    text_.line("// Narrowing leaves high bits unread, and can make a comparison constant.");
    text_.line("/* verilator lint_off UNUSEDSIGNAL */");
    text_.line("/* verilator lint_off CMPCONST */");
    text_.line("/* verilator lint_off UNSIGNED */");
    write_ports();
    declare_registers();
    declare_memories();
    write_stall();
    write_process();
    text_.close("endmodule");
    return text_.str();
  }

 private:
  void write_ports() {
    text_.open("module {} (", kernel_.top->getName().str());
    for (const llvm::Argument& argument : kernel_.top->args()) {
      const std::string& name = values_.name(argument);
      const auto stream = std::ranges::find(kernel_.streams, &argument, &StreamPort::argument);
      if (stream != kernel_.streams.end()) {
        const char* forward = stream->is_input ? "input " : "output";
        text_.line("{} logic {} {}_TDATA,", forward, range(stream->width), name);
        text_.line("{} logic {}_TVALID,", forward, name);
        text_.line("{} logic {}_TREADY,", stream->is_input ? "output" : "input ", name);
      } else if (argument.getType()->isIntegerTy()) {
        text_.line("input  logic {} {},", range(values_.width(argument)), name);
      } else if (is_wired(name)) {
        text_.line("input  logic {} {},", range(8 * argument.getDereferenceableBytes()), name);
      }
    }
    text_.line("input  logic ap_clk,");
    text_.line("input  logic ap_rst_n");
    text_.reopen(");");
  }

  bool is_wired(const std::string& name) const {
    return std::ranges::any_of(kernel_.memories, [&](const Memory& memory) {
      return memory.kind == Memory::Kind::kWires && memory.name == name;
    });
  }

  void declare_registers() {
    // Binary simulates faster, but decoding it would lie on every path.
    text_.line(R"((* fsm_encoding = "one_hot" *) logic {} state;)",
               range(address_bits(schedule_.states.size())));
    for (const Multiplier& unit : multipliers_) {
      declare_multiplier(unit, text_);
    }
  }

  // They are the process's own, and take blocking assignments. A simulator would otherwise copy
  // each of them twice in every clock.
  void declare_value_registers() {
    for (const llvm::Instruction& value : llvm::instructions(*kernel_.top)) {
      if (values_.needs_register(value)) {
        text_.line("logic {} {}_q;", range(values_.width(value)), values_.name(value));
      }
    }
  }

  void declare_memories() {
    for (const Memory* memory : memories_) {
      const std::string& name = values_.name(*memory);
      text_.blank();
      text_.line("logic {} {}[0:{}];", range(memory->width), name, memory->depth - 1);
      text_.line("logic {} {}_rdata;", range(memory->width), name);
      if (memory->store->use_empty()) {
        write_contents(*memory);
      }
    }
  }

  void write_contents(const Memory& memory) {
    const auto mask = llvm::maskTrailingOnes<uint64_t>(memory.width);
    text_.open("initial begin");
    for (size_t index = 0; index < memory.depth; ++index) {
      const uint64_t word = index < memory.contents.size() ? memory.contents[index] : 0;
      text_.line("{}[{}] = {}'h{:x};", values_.name(memory), index, memory.width, word & mask);
    }
    text_.close();
  }

  // A case of constants, since any other use of `state` would keep synthesis from recoding it.
  void write_transfer_flag(const StreamPort& stream, const std::string& flag) {
    std::set<unsigned> states;
    for (const auto& [operation, timing] : schedule_.timings) {
      if (kernel_.stream_of(*operation) == &stream) {
        states.insert(timing.issue);
      }
    }
    text_.open("always_comb begin");
    text_.open("case (state)");
    for (const unsigned state : states) {
      text_.line("{}: {} = 1'b1;", state_code(schedule_, state), flag);
    }
    text_.line("default: {} = 1'b0;", flag);
    text_.close("endcase");
    text_.close();
  }

  // A write waits until the word before it has left. Were it to look at TREADY instead, the stall
  // of one kernel would reach the clock enables of the one before it within a clock.
  void write_stall() {
    std::vector<std::string> waits{"1'b0"};
    for (const StreamPort& stream : kernel_.streams) {
      const std::string& name = values_.name(*stream.argument);
      text_.blank();
      if (stream.is_input) {
        write_transfer_flag(stream, name + "_TREADY");
        waits.push_back(fmt::format("({0}_TREADY && !{0}_TVALID)", name));
      } else {
        text_.line("logic {}_wanted;", name);
        write_transfer_flag(stream, name + "_wanted");
        waits.push_back(fmt::format("({0}_wanted && {0}_TVALID)", name));
      }
    }
    text_.blank();
    text_.line("logic stalled;");
    text_.line("assign stalled = {};", fmt::join(waits, " || "));
  }

  // The signals through which states drive the shared ports, with their idle values.
  struct PortSignal {
    std::string name;
    unsigned bits;
    const char* idle;
  };

  std::vector<PortSignal> port_signals() const {
    std::vector<PortSignal> signals;
    for (const Memory* memory : memories_) {
      const std::string& name = values_.name(*memory);
      signals.push_back({name + "_read", 1, "'0"});
      signals.push_back({name + "_raddr", address_bits(memory->depth), "'x"});
      if (!memory->store->use_empty()) {
        signals.push_back({name + "_write", 1, "'0"});
        signals.push_back({name + "_waddr", address_bits(memory->depth), "'x"});
        signals.push_back({name + "_wdata", memory->width, "'x"});
      }
    }
    for (const Multiplier& unit : multipliers_) {
      signals.push_back({std::string(unit.name) + "_a", unit.a_width, "'x"});
      signals.push_back({std::string(unit.name) + "_b", unit.b_width, "'x"});
    }
    return signals;
  }

  void write_shared_ports() {
    for (const Memory* memory : memories_) {
      const std::string& name = values_.name(*memory);
      text_.line("if ({0}_read) {0}_rdata <= {0}[{0}_raddr];", name);
      if (!memory->store->use_empty()) {
        text_.line("if ({0}_write) {0}[{0}_waddr] <= {0}_wdata;", name);
      }
    }
    for (const Multiplier& unit : multipliers_) {
      advance_multiplier(unit, text_);
    }
  }

  void write_process() {
    std::vector<std::string> outputs;
    for (const StreamPort& stream : kernel_.streams) {
      if (!stream.is_input) {
        outputs.push_back(values_.name(*stream.argument));
      }
    }
    const std::vector<PortSignal> signals = port_signals();

    text_.blank();
    text_.open("always_ff @(posedge ap_clk) begin");
    for (const std::string& output : outputs) {
      text_.line("if ({0}_TREADY) {0}_TVALID <= 1'b0;", output);
    }
    text_.open("if (!stalled) begin : advance");
    declare_value_registers();
    for (const PortSignal& signal : signals) {
      text_.line("logic {} {};", range(signal.bits), signal.name);
    }
    for (const PortSignal& signal : signals) {
      text_.line("{} = {};", signal.name, signal.idle);
    }
    text_.open("case (state)");
    write_states(kernel_, widths_, schedule_, values_, text_);
    text_.line("default: state <= '0;");
    text_.close("endcase");
    write_shared_ports();
    text_.close();

    text_.open("if (!ap_rst_n) begin");
    text_.line("state <= '0;");
    for (const std::string& output : outputs) {
      text_.line("{}_TVALID <= 1'b0;", output);
    }
    text_.close();
    text_.close();
  }

  const Kernel& kernel_;
  const Widths& widths_;
  const Schedule& schedule_;
  Expressions values_;
  std::vector<const Memory*> memories_;
  std::vector<Multiplier> multipliers_;
  Text text_;
};

}  // namespace

std::string write_module(const Kernel& kernel, const Widths& widths, const Schedule& schedule) {
  return ModuleWriter(kernel, widths, schedule).write();
}

}  // namespace sagitta::hlsc
