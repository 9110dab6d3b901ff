#include "hls/compiler/states/module.hpp"

#include <fmt/format.h>
#include <llvm/IR/InstIterator.h>

#include <algorithm>
#include <set>

#include "hls/compiler/multipliers.hpp"
#include "hls/compiler/states/states.hpp"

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
  }

  std::string write() {
    open_module(kernel_, text_);
    declare_registers();
    declare_memories();
    write_stall();
    write_process();
    text_.close("endmodule");
    return text_.str();
  }

 private:
  void declare_registers() {
    // Binary simulates faster, but decoding it would lie on every path.
    text_.line(R"((* fsm_encoding = "one_hot" *) logic {} state;)",
               range(address_bits(schedule_.states.size())));
    if (schedule_.dsp_array.is_needed()) {
      declare_multiplier(schedule_.dsp_array, text_);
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
      declare_memory(*memory, name, memory->depth <= kDeepestLutMemory, text_);
      text_.line("logic {} {}_rdata;", range(memory->width), name);
    }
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
    if (schedule_.dsp_array.is_needed()) {
      signals.push_back({"dsp_a", schedule_.dsp_array.a_width, "'x"});
      signals.push_back({"dsp_b", schedule_.dsp_array.b_width, "'x"});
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
    if (schedule_.dsp_array.is_needed()) {
      text_.line("dsp_a_q <= dsp_a; dsp_b_q <= dsp_b;");
      advance_multiplier(schedule_.dsp_array, text_);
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
  Text text_;
};

}  // namespace

std::string write_module(const Kernel& kernel, const Widths& widths, const Schedule& schedule) {
  return ModuleWriter(kernel, widths, schedule).write();
}

}  // namespace sagitta::hlsc
