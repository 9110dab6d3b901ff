#include "hls/compiler/passes.hpp"

#include <llvm/Analysis/ScalarEvolution.h>
#include <llvm/Analysis/ValueTracking.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/Module.h>
#include <llvm/IR/Verifier.h>
#include <llvm/Passes/PassBuilder.h>

#include <stdexcept>

#include "hls/compiler/kernel.hpp"

namespace sagitta::hlsc {
namespace {

class PassRunner {
 public:
  PassRunner() {
    builder_.registerModuleAnalyses(modules_);
    builder_.registerCGSCCAnalyses(call_graphs_);
    builder_.registerFunctionAnalyses(functions_);
    builder_.registerLoopAnalyses(loops_);
    builder_.crossRegisterProxies(loops_, functions_, call_graphs_, modules_);
  }

  void run(llvm::Module& module, const char* pipeline) {
    if (llvm::verifyModule(module, &llvm::errs())) {
      throw std::logic_error("internal error: the module is not well formed");
    }
    llvm::ModulePassManager passes;
    llvm::cantFail(builder_.parsePassPipeline(passes, pipeline));
    passes.run(module, modules_);
  }

  llvm::ScalarEvolution& evolution(llvm::Function& function) {
    return functions_.getResult<llvm::ScalarEvolutionAnalysis>(function);
  }

 private:
  llvm::PassBuilder builder_;
  llvm::LoopAnalysisManager loops_;
  llvm::FunctionAnalysisManager functions_;
  llvm::CGSCCAnalysisManager call_graphs_;
  llvm::ModuleAnalysisManager modules_;
};

}  // namespace

llvm::Function& flatten(llvm::Module& module, const std::string& name) {
  llvm::Function* top = module.getFunction(name);
  if (top == nullptr || top->isDeclaration()) {
    throw std::runtime_error(module.getSourceFileName() + ": error: no extern \"C\" function '" +
                             name + "'");
  }
  for (llvm::Function& function : module) {
    if (&function != top && !function.isDeclaration()) {
      function.removeFnAttr(llvm::Attribute::OptimizeNone);
      function.removeFnAttr(llvm::Attribute::NoInline);
      function.addFnAttr(llvm::Attribute::AlwaysInline);
      function.setLinkage(llvm::GlobalValue::InternalLinkage);
      function.setComdat(nullptr);
    }
  }
  PassRunner().run(module, "always-inline,globaldce,function(sroa,instsimplify,simplifycfg,adce)");
  return *top;
}

void optimise(llvm::Function& top) {
  for (llvm::Instruction& instruction : llvm::instructions(top)) {
    if (is_stream_call(instruction)) {
      llvm::cast<llvm::CallInst>(instruction).setOnlyAccessesInaccessibleMemory();
    }
  }
  PassRunner().run(*top.getParent(),
                   "function(sroa,early-cse<memssa>,simplifycfg,sccp,correlated-propagation,"
                   "loop-mssa(loop-rotate,licm),gvn<no-pre>,instsimplify,simplifycfg,adce,"
                   "lower-switch)");
}

Widths find_widths(llvm::Function& top) {
  PassRunner runner;
  llvm::ScalarEvolution& evolution = runner.evolution(top);
  Widths widths;
  for (llvm::Instruction& instruction : llvm::instructions(top)) {
    if (instruction.getType()->isIntegerTy()) {
      // Sign bits see through masks and shifts; scalar evolution bounds loop counters.
      const unsigned by_bits = llvm::ComputeMaxSignificantBits(&instruction, top.getDataLayout());
      const auto range = evolution.getSignedRange(evolution.getSCEV(&instruction));
      widths[&instruction] = std::max(1U, std::min(by_bits, range.getMinSignedBits()));
    }
  }
  return widths;
}

llvm::ConstantRange find_range(llvm::Function& top, llvm::Value& value) {
  PassRunner runner;
  llvm::ScalarEvolution& evolution = runner.evolution(top);
  return evolution.getSignedRange(evolution.getSCEV(&value));
}

unsigned width_of(const Widths& widths, const llvm::Value& value) {
  if (const auto* constant = llvm::dyn_cast<llvm::ConstantInt>(&value)) {
    return constant->getValue().getSignificantBits();
  }
  if (llvm::isa<llvm::UndefValue>(value)) {
    return 1;
  }
  const auto found = widths.find(&value);
  return found == widths.end() ? value.getType()->getIntegerBitWidth() : found->second;
}

}  // namespace sagitta::hlsc
