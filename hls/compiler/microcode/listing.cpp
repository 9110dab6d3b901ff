#include "hls/compiler/microcode/listing.hpp"

namespace sagitta::hlsc::microcode {
namespace {

// The count ends a loop of blocks that do nothing.
size_t destination_of(const std::vector<Block>& blocks, size_t block) {
  for (size_t count = 0; count < blocks.size() && blocks[block].size() == 1; ++count) {
    block = blocks[block].front().place;
  }
  return block;
}

// Returns the blocks that are still jumped to, and the first.
std::vector<size_t> shorten_jumps(std::vector<Block>& blocks) {
  std::vector<bool> is_reached(blocks.size());
  is_reached.front() = true;
  for (Block& block : blocks) {
    for (Instruction& instruction : block) {
      if (instruction.is_jump()) {
        instruction.place = destination_of(blocks, instruction.place);
        is_reached[instruction.place] = true;
      }
    }
  }
  std::vector<size_t> reached;
  for (size_t block = 0; block < blocks.size(); ++block) {
    if (is_reached[block]) {
      reached.push_back(block);
    }
  }
  return reached;
}

void fall_through(Block& block, size_t next) {
  if (block.size() >= 2) {
    Instruction& before = block[block.size() - 2];
    if (before.is_jump() && before.place == next) {
      before.opcode = before.opcode == Opcode::kJumpIf ? Opcode::kJumpUnless : Opcode::kJumpIf;
      std::swap(before.place, block.back().place);
    }
  }
  if (block.back().place == next) {
    block.pop_back();
  }
}

}  // namespace

std::vector<Instruction> make_listing(std::vector<Block> blocks) {
  const std::vector<size_t> order = shorten_jumps(blocks);
  std::vector<size_t> addresses(blocks.size());
  std::vector<Instruction> listing{{Opcode::kSubtract, kZero, kZero, {}, 0, "reset"}};
  for (size_t index = 0; index < order.size(); ++index) {
    Block& block = blocks[order[index]];
    if (index + 1 < order.size()) {
      fall_through(block, order[index + 1]);
    }
    addresses[order[index]] = listing.size();
    listing.insert(listing.end(), block.begin(), block.end());
  }
  for (Instruction& instruction : listing) {
    instruction.place = instruction.is_jump() ? addresses[instruction.place] : instruction.place;
  }
  return listing;
}

}  // namespace sagitta::hlsc::microcode
