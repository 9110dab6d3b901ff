#include "hls/compiler/states/states.hpp"

#include <llvm/ADT/SetVector.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "hls/compiler/refusal.hpp"

namespace sagitta::hlsc {
namespace {

class StateWriter {
 public:
  StateWriter(const Kernel& kernel, const Widths& widths, const Schedule& schedule,
              const Expressions& expressions, Text& text, unsigned state)
      : kernel_(kernel),
        widths_(widths),
        schedule_(schedule),
        values_(expressions),
        text_(text),
        state_(state) {}

  void write() {
    const std::vector<const llvm::Instruction*> operations = operations_with_wiring();
    const std::filesystem::path place = operations.empty() ? "" : source_place(*operations.back());
    text_.open("{}: begin : state_{}  // {}", state_code(schedule_, state_), state_,
               place.filename().string());
    for (const llvm::Instruction* operation : operations) {
      if (delivers(*operation)) {
        text_.line("logic {} {};", range(values_.width(*operation)), values_.name(*operation));
      }
    }
    for (const llvm::Instruction* operation : operations) {
      if (issues(*operation)) {
        issue(*operation);
      }
      if (delivers(*operation)) {
        deliver(*operation);
      }
    }
    if (operations.empty() || !operations.back()->isTerminator()) {
      text_.line("state <= {};", state_code(schedule_, state_ + 1));
    }
    text_.close();
  }

 private:
  bool issues(const llvm::Instruction& operation) const {
    return !is_wiring(kernel_, operation) && schedule_.timings.lookup(&operation).issue == state_;
  }

  bool delivers(const llvm::Instruction& operation) const {
    return is_wiring(kernel_, operation) ||
           (!operation.use_empty() && schedule_.timings.lookup(&operation).result == state_);
  }

  std::vector<const llvm::Instruction*> operations_with_wiring() const {
    llvm::SetVector<const llvm::Instruction*> all;
    for (const llvm::Instruction* operation : schedule_.states[state_].operations) {
      if (issues(*operation)) {
        const std::vector<const llvm::Instruction*> wiring = values_.wiring_for(*operation);
        all.insert(wiring.begin(), wiring.end());
      }
      all.insert(operation);
    }
    return {all.begin(), all.end()};
  }

  std::string operand(const llvm::Instruction& operation, unsigned index, unsigned bits) const {
    return values_.operand(*operation.getOperand(index), state_, bits);
  }

  void deliver(const llvm::Instruction& operation) {
    const std::string& name = values_.name(operation);
    text_.line("{} = {};", name, values_.result(operation, state_));
    if (values_.needs_register(operation)) {
      text_.line("{0}_q = {0};", name);
    }
  }

  void issue(const llvm::Instruction& operation) {
    const Memory* loaded = kernel_.loaded_by(operation);
    const StreamPort* stream = kernel_.stream_of(operation);
    if (loaded != nullptr) {
      const auto address = operand(operation, kIndexOperand, address_bits(loaded->depth));
      text_.line("{0}_read = 1'b1; {0}_raddr = {1};", values_.name(*loaded), address);
    } else if (const Memory* stored = kernel_.stored_by(operation)) {
      const auto address = operand(operation, kIndexOperand, address_bits(stored->depth));
      text_.line("{0}_write = 1'b1; {0}_waddr = {1}; {0}_wdata = {2};", values_.name(*stored),
                 address, operand(operation, kWordOperand, stored->width));
    } else if (stream != nullptr && !stream->is_input) {
      text_.line("{0}_TVALID <= 1'b1; {0}_TDATA <= {1};", values_.name(*stream->argument),
                 operand(operation, kWordOperand, stream->width));
    } else if (operation.getOpcode() == llvm::Instruction::Mul) {
      start_product(factors_of(operation, widths_));
    } else if (const auto* branch = llvm::dyn_cast<llvm::BranchInst>(&operation)) {
      write_branch(*branch);
    } else if (operation.isTerminator() && !llvm::isa<llvm::UnreachableInst>(operation)) {
      throw Refusal(operation, "computed jumps and exceptions are not supported");
    }
  }

  void start_product(const Factors& factors) {
    if (!factors.fit_one_dsp) {
      text_.line("dsp_a = {}; dsp_b = {};",
                 values_.operand(*factors.wider, state_, schedule_.dsp_array.a_width),
                 values_.operand(*factors.narrower, state_, schedule_.dsp_array.b_width));
    }
  }

  void write_branch(const llvm::BranchInst& branch) {
    if (branch.isUnconditional()) {
      text_.open("begin");
      enter(*branch.getSuccessor(0));
      text_.close();
      return;
    }
    text_.open("if ({}) begin", values_.operand(*branch.getCondition(), state_, 1));
    enter(*branch.getSuccessor(0));
    text_.reopen("end else begin");
    enter(*branch.getSuccessor(1));
    text_.close();
  }

  struct Copy {
    std::string target;
    std::string source;
    unsigned bits;
  };

  std::vector<Copy> copies_into(const llvm::BasicBlock& block) const {
    std::vector<Copy> copies;
    for (const llvm::PHINode& phi : block.phis()) {
      const llvm::Value& value = *phi.getIncomingValueForBlock(schedule_.states[state_].block);
      const unsigned bits = values_.width(phi);
      Copy copy{values_.name(phi) + "_q", values_.operand(value, state_, bits), bits};
      if (copy.source != copy.target) {
        copies.push_back(std::move(copy));
      }
    }
    return copies;
  }

  // The phis take their values at the same moment, so one that another reads is written last.
  void enter(const llvm::BasicBlock& block) {
    std::vector<Copy> copies = copies_into(block);
    std::vector<Copy> deferred;
    for (auto copy = copies.begin(); copy != copies.end(); ++copy) {
      const auto reads_it = [&](const Copy& later) {
        return later.source.find(copy->target) != std::string::npos;
      };
      if (std::any_of(copy + 1, copies.end(), reads_it)) {
        const std::string held = fmt::format("{}_next", copy->target);
        text_.line("logic {} {};", range(copy->bits), held);
        deferred.push_back({std::exchange(copy->target, held), held, copy->bits});
      }
    }
    copies.insert(copies.end(), deferred.begin(), deferred.end());
    for (const Copy& copy : copies) {
      text_.line("{} = {};", copy.target, copy.source);
    }
    text_.line("state <= {};", state_code(schedule_, schedule_.first_states.lookup(&block)));
  }

  const Kernel& kernel_;
  const Widths& widths_;
  const Schedule& schedule_;
  const Expressions& values_;
  Text& text_;
  unsigned state_;
};

}  // namespace

std::string state_code(const Schedule& schedule, size_t state) {
  return fmt::format("{}'d{}", address_bits(schedule.states.size()), state);
}

void write_states(const Kernel& kernel, const Widths& widths, const Schedule& schedule,
                  const Expressions& expressions, Text& text) {
  for (unsigned state = 0; state < schedule.states.size(); ++state) {
    StateWriter(kernel, widths, schedule, expressions, text, state).write();
  }
}

}  // namespace sagitta::hlsc
