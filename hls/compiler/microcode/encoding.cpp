#include "hls/compiler/microcode/encoding.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "hls/compiler/microcode/listing.hpp"
#include "hls/compiler/verilog.hpp"

namespace sagitta::hlsc::microcode {
namespace {

constexpr std::array kOpcodeNames{
    "Jump",       "JumpIf", "JumpUnless", "Multiply",  "Load",         "Store",
    "Address",    "Add",    "Add32",      "MoveIf",    "MoveUnless",   "Subtract",
    "Subtract32", "Equal",  "Less",       "AtMost",    "LessUnsigned", "AtMostUnsigned",
    "And",        "Or",     "Xor",        "ShiftLeft", "ShiftLeft32",  "ShiftRight"};
static_assert(kOpcodeNames.size() == static_cast<size_t>(Opcode::kShiftRight) + 1);

std::vector<int64_t> constants_of(const std::vector<Instruction>& listing) {
  std::set<int64_t> constants{1};  // So that there is one
  for (const Instruction& instruction : listing) {
    if (instruction.b.constant) {
      constants.insert(*instruction.b.constant);
    }
  }
  return {constants.begin(), constants.end()};
}

std::string fields_of(const Instruction& instruction, const Format& format,
                      const std::vector<int64_t>& constants) {
  if (instruction.is_jump()) {
    const unsigned bits = format.result_bits + format.register_bits + format.second_bits;
    return fmt::format("{}'d{}", bits, instruction.place);
  }
  size_t second = instruction.opcode == Opcode::kLoad ? instruction.place : instruction.b.held_in;
  if (instruction.b.constant) {
    second = std::ranges::find(constants, *instruction.b.constant) - constants.begin();
    second |= size_t{1} << (format.second_bits - 1);
  }
  return fmt::format("{}'d{}, {}'d{}, {}'d{}", format.result_bits,
                     instruction.result.value_or(instruction.place), format.register_bits,
                     instruction.a, format.second_bits, second);
}

}  // namespace

Format write_roms(const Program& program, size_t memories, Text& text) {
  const std::vector<Instruction> listing = make_listing(program.blocks);
  Memory constants;
  constants.contents = constants_of(listing);
  constants.depth = constants.contents.size();
  constants.width = program.word_bits;

  Format format{};
  format.register_bits = address_bits(program.registers);
  format.constant_bits = address_bits(constants.depth);
  format.address_bits = address_bits(listing.size());
  format.second_bits = std::max(
      {format.register_bits + 1, format.constant_bits + 1, address_bits(program.sources.size())});
  const unsigned other_bits = format.register_bits + format.second_bits;
  format.result_bits = std::max({format.register_bits, address_bits(program.sinks.size() + 1),
                                 address_bits(memories + 1),
                                 format.address_bits - std::min(format.address_bits, other_bits)});

  const unsigned opcode_bits = address_bits(kOpcodeNames.size());
  text.line("/* verilator lint_off UNUSEDPARAM */");
  text.line("localparam int OpcodeBits = {};", opcode_bits);
  for (size_t opcode = 0; opcode < kOpcodeNames.size(); ++opcode) {
    text.line("localparam logic [OpcodeBits-1:0] {} = {};", kOpcodeNames.at(opcode), opcode);
  }
  text.blank();
  text.line(R"((* rom_style = "logic" *) logic {} microcode[0:{}];)",
            range(opcode_bits + format.result_bits + other_bits), listing.size() - 1);
  text.open("initial begin");
  for (size_t address = 0; address < listing.size(); ++address) {
    const Instruction& instruction = listing[address];
    const std::string number =
        instruction.b.constant ? fmt::format(", with {}", *instruction.b.constant) : "";
    text.line("microcode[{}] = {{{}, {}}};  // {}{}", address,
              kOpcodeNames.at(static_cast<size_t>(instruction.opcode)),
              fields_of(instruction, format, constants.contents), instruction.origin, number);
  }
  text.close();
  text.blank();
  declare_memory(constants, "constants", /*in_luts=*/true, text);
  return format;
}

}  // namespace sagitta::hlsc::microcode
