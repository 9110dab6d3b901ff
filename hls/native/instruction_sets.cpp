#include "hls/native/instruction_sets.hpp"

#include "hls/native/kernel_chain.hpp"

#ifdef __x86_64__
#include "hls/native/avx2_lanes.hpp"
#include "hls/native/avx512_lanes.hpp"
#elif defined(__ARM_NEON)
#include "hls/native/neon_lanes.hpp"
#endif

namespace sagitta::native {
namespace {

// `flatten` inlines every kernel, so that each is compiled for the function's target.
[[gnu::flatten]] void run_baseline(KernelChain& chain, const abi::Settings& settings) {
  chain.run(settings);
}

#ifdef __x86_64__
[[gnu::flatten, gnu::target("avx2")]] void run_avx2(KernelChain& chain,
                                                    const abi::Settings& settings) {
  chain.run<avx2::Lanes>(settings);
}

[[gnu::flatten, gnu::target("avx512f,avx512vl,avx512dq,bmi2")]] void run_avx512(
    KernelChain& chain, const abi::Settings& settings) {
  chain.run<avx512::Lanes>(settings);
}
#elif defined(__ARM_NEON)
[[gnu::flatten]] void run_neon(KernelChain& chain, const abi::Settings& settings) {
  chain.run<neon::Lanes>(settings);
}
#endif

}  // namespace

std::vector<InstructionSet> usable_instruction_sets() {
  std::vector<InstructionSet> sets;
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("bmi2")) {
    sets.push_back({"avx512", run_avx512});
  }
  if (__builtin_cpu_supports("avx2")) {
    sets.push_back({"avx2", run_avx2});
  }
#elif defined(__ARM_NEON)
  sets.push_back({"neon", run_neon});
#endif
  sets.push_back({"baseline", run_baseline});
  return sets;
}

}  // namespace sagitta::native
