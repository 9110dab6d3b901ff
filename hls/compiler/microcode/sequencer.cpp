#include "hls/compiler/microcode/sequencer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "hls/compiler/microcode/encoding.hpp"
#include "hls/compiler/verilog.hpp"

namespace sagitta::hlsc::microcode {
namespace {

// A deeper memory is block RAM, which is read by kAddress. LUT RAM is read by kLoad itself, at the
// address at which it is written: that takes one port, and the fewest LUTs.
constexpr uint64_t kDeepestLutRam = 256;

constexpr const char* kState = R"(
(* ram_style = "distributed" *) logic [WordBits-1:0] registers[0:2**RegisterBits-1];
initial registers[0] = '0;  // For a simulator with unknowns, which the first instruction cannot clear

logic [OpcodeBits-1:0] opcode;
logic [ResultBits-1:0] result;
logic [RegisterBits-1:0] first;
logic [SecondBits-1:0] second;
logic [AddressBits-1:0] fetched;
// Decoded with the fetch, since the path through the adder has no time for it.
logic [RegisterBits-1:0] b_register;
logic [WordBits-1:0] b_constant;
logic [1:0] b_function;
logic carry;
logic [31:0] address;
logic flag;
logic [1:0] multiplying;)";

// The adder's first level of LUTs also does the logic: a & b = a ^ (a & ~b), a | b = a ^ (b & ~a).
constexpr const char* kOperands = R"(logic [WordBits-1:0] a, b, other, loaded, value;
logic [WordBits:0] sum;
logic [WordBits+62:0] funnel;
logic [5:0] amount;
logic [AddressBits-1:0] next;
logic [OpcodeBits+ResultBits+RegisterBits+SecondBits-1:0] word;
logic [OpcodeBits-1:0] next_opcode;
logic [SecondBits-1:0] next_second;
logic jumps, subtracts;

a = registers[first];
b = registers[b_register] | b_constant;
other = b_function[1] ? (b_function[0] ? b & ~a : a & ~b) : (b_function[0] ? ~b : b);
sum = {1'b0, a} + {1'b0, other} + {{WordBits{1'b0}}, carry};)";

// Left by n is right by 63 - n, from 63 bits higher. Each step is a row of 4-to-1 multiplexers.
constexpr const char* kResult = R"(funnel = 'x;
amount = 'x;
if (opcode >= ShiftLeft) begin
  funnel = opcode == ShiftRight ? {{63{a[WordBits-1]}}, a} : {a, 63'b0};
  amount = opcode == ShiftRight ? b[5:0] : ~b[5:0];
  funnel = funnel >> {amount[5:4], 4'b0};
  funnel = funnel >> {amount[3:2], 2'b0};
  funnel = funnel >> amount[1:0];
end

if (opcode == Load) value = loaded;
else if (opcode >= ShiftLeft) value = funnel[WordBits-1:0];
else if (opcode >= And) value = a ^ other;
else value = sum[WordBits-1:0];
if (opcode == Add32 || opcode == Subtract32 || opcode == ShiftLeft32) begin
  value = {{WordBits-32{value[31]}}, value[31:0]};
end

if (opcode == Load || opcode == Add || opcode == Add32 || opcode == Subtract || opcode == Subtract32 ||
    opcode >= And || opcode == (flag ? MoveIf : MoveUnless)) begin
  registers[result[RegisterBits-1:0]] <= value;
end
if (opcode == Address) address <= sum[31:0];
if (opcode == Equal) flag <= &(a ^ other);
if (opcode == Less || opcode == AtMost) flag <= sum[WordBits] ^ a[WordBits-1] ^ other[WordBits-1];
if (opcode == LessUnsigned || opcode == AtMostUnsigned) flag <= !sum[WordBits];

jumps = opcode == Jump || opcode == (flag ? JumpIf : JumpUnless);
next = jumps ? AddressBits'({result, first, second}) : fetched + 1'b1;
word = microcode[next];
{opcode, result, first, second} <= word;
fetched <= next;
next_opcode = word[SecondBits+RegisterBits+ResultBits+:OpcodeBits];
next_second = word[SecondBits-1:0];
b_register <= next_second[SecondBits-1] ? '0 : next_second[RegisterBits-1:0];
b_constant <= next_second[SecondBits-1] ? constants[next_second[ConstantBits-1:0]] : '0;
subtracts = next_opcode >= Subtract && next_opcode <= AtMostUnsigned;
b_function <= {next_opcode == And || next_opcode == Or, subtracts || next_opcode == Or};
carry <= subtracts && next_opcode != AtMost && next_opcode != AtMostUnsigned;)";

class SequencerWriter {
 public:
  SequencerWriter(const Kernel& kernel, const Program& program)
      : kernel_(kernel), program_(program), multiplier_(program.multiplier) {}

  std::string write() {
    open_module(kernel_, text_);
    const Format format = write_roms(program_, kernel_.memories.size(), text_);
    text_.blank();
    text_.line("localparam int WordBits = {};", program_.word_bits);
    text_.line("localparam int RegisterBits = {};", format.register_bits);
    text_.line("localparam int ConstantBits = {};", format.constant_bits);
    text_.line("localparam int AddressBits = {};", format.address_bits);
    text_.line("localparam int ResultBits = {};", format.result_bits);
    text_.line("localparam int SecondBits = {};", format.second_bits);
    text_.lines(kState);
    declare_units();
    write_stall();
    write_process();
    text_.close("endmodule");
    return text_.str();
  }

 private:
  const Memory& memory_at(const Port& port) const { return kernel_.memories.at(port.index); }
  const StreamPort& stream_at(const Port& port) const { return kernel_.streams.at(port.index); }

  bool is_block_ram(const Port& port) const {
    return port.kind == Port::Kind::kMemory && memory_at(port).depth > kDeepestLutRam;
  }

  std::string name_of(const Port& port) const {
    switch (port.kind) {
      case Port::Kind::kStream:
        return stream_at(port).argument->getName().str();
      case Port::Kind::kWord:
        return kernel_.top->getArg(port.index)->getName().str();
      case Port::Kind::kProduct:
        return "dsp";
      default:
        return identifier(memory_at(port).name, port.index);
    }
  }

  std::string word_of(const Port& port, const char* address) const {
    return fmt::format("{}[{}{}]", name_of(port), address,
                       range(address_bits(memory_at(port).depth)));
  }

  void declare_units() {
    if (multiplier_.is_needed()) {
      declare_multiplier(multiplier_, text_);
    }
    for (const Port& port : program_.sources) {
      if (port.kind != Port::Kind::kMemory) {
        continue;
      }
      text_.blank();
      declare_memory(memory_at(port), name_of(port), !is_block_ram(port), text_);
      if (is_block_ram(port)) {
        text_.line("logic {} {}_rdata;", range(memory_at(port).width), name_of(port));
      }
    }
  }

  // A write waits until the word before it has left, as in a state machine.
  void write_stall() {
    text_.blank();
    std::vector<std::string> waits{"1'b0"};
    for (size_t place = 0; place < program_.sources.size(); ++place) {
      const Port& port = program_.sources[place];
      const std::string is_loaded = fmt::format("opcode == Load && second == {}", place);
      if (port.kind == Port::Kind::kStream) {
        text_.line("assign {}_TREADY = {};", name_of(port), is_loaded);
        waits.push_back(fmt::format("({0}_TREADY && !{0}_TVALID)", name_of(port)));
      } else if (port.kind == Port::Kind::kProduct) {
        waits.push_back(fmt::format("({} && multiplying != '0)", is_loaded));
      }
    }
    for (size_t place = 0; place < program_.sinks.size(); ++place) {
      const Port& port = program_.sinks[place];
      if (port.kind == Port::Kind::kStream) {
        waits.push_back(
            fmt::format("(opcode == Store && result == {} && {}_TVALID)", place, name_of(port)));
      }
    }
    text_.line("logic stalled;");
    text_.line("assign stalled = {};", fmt::join(waits, " || "));
  }

  std::string value_of(const Port& port) const {
    const std::string name = name_of(port);
    switch (port.kind) {
      case Port::Kind::kStream:
        return name + "_TDATA";
      case Port::Kind::kWord:
        return fmt::format("{}[{} +: {}]", name, 32 * port.word, port.bits);
      case Port::Kind::kProduct:
        return name + "_p";
      default:
        return is_block_ram(port) ? name + "_rdata" : word_of(port, "address");
    }
  }

  void write_sources() {
    text_.line("loaded = 'x;");
    text_.open("if (opcode == Load) begin");
    text_.open("case (second{})", range(address_bits(program_.sources.size() + 1)));
    for (size_t place = 0; place < program_.sources.size(); ++place) {
      text_.line("{}: loaded = WordBits'($signed({}));", place, value_of(program_.sources[place]));
    }
    text_.line("default: ;");
    text_.close("endcase");
    text_.close();
    for (const Port& port : program_.sources) {
      if (is_block_ram(port)) {
        text_.line("if (opcode == Address && result == {}) {}_rdata <= {};", port.index,
                   name_of(port), word_of(port, "sum"));
      }
    }
  }

  void write_sinks() {
    for (size_t place = 0; place < program_.sinks.size(); ++place) {
      const Port& port = program_.sinks[place];
      text_.open("if (opcode == Store && result == {}) begin", place);
      if (port.kind == Port::Kind::kStream) {
        text_.line("{0}_TVALID <= 1'b1; {0}_TDATA <= {1};", name_of(port),
                   resize("a", program_.word_bits, stream_at(port).width));
      } else {
        text_.line("{} <= {};", word_of(port, "address"),
                   resize("a", program_.word_bits, memory_at(port).width));
      }
      text_.close();
    }
    if (multiplier_.is_needed()) {
      text_.open("if (opcode == Multiply) begin");
      text_.line("dsp_a_q <= a{}; dsp_b_q <= b{};", range(multiplier_.a_width),
                 range(multiplier_.b_width));
      text_.line("multiplying[0] <= 1'b1;");
      text_.close();
    }
  }

  void write_for_outputs(fmt::format_string<std::string> format) {
    for (const Port& port : program_.sinks) {
      if (port.kind == Port::Kind::kStream) {
        text_.line(format, name_of(port));
      }
    }
  }

  void write_process() {
    static_assert(kDspArrayLatency == 3, "`multiplying` has a bit for each clock after the first");
    text_.blank();
    // Not always_ff, whose variables no initial block may write (IEEE 1800, 9.2.2.4).
    text_.open("always @(posedge ap_clk) begin");
    write_for_outputs("if ({0}_TREADY) {0}_TVALID <= 1'b0;");
    text_.line("multiplying <= multiplying << 1;");
    if (multiplier_.is_needed()) {
      text_.open("if (multiplying != '0) begin");
      advance_multiplier(multiplier_, text_);
      text_.close();
    }
    text_.open("if (!stalled) begin : advance");
    text_.lines(kOperands);
    text_.blank();
    write_sources();
    write_sinks();
    text_.blank();
    text_.lines(kResult);
    text_.close();
    text_.open("if (!ap_rst_n) begin");
    text_.line("{{opcode, result, first, second}} <= '0;");
    write_for_outputs("{}_TVALID <= 1'b0;");
    text_.close();
    text_.close();
  }

  const Kernel& kernel_;
  const Program& program_;
  const Multiplier& multiplier_;
  Text text_;
};

}  // namespace

std::string write_sequencer(const Kernel& kernel, const Program& program) {
  return SequencerWriter(kernel, program).write();
}

}  // namespace sagitta::hlsc::microcode
