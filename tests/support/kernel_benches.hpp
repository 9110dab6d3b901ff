// Each kernel's RTL on its own, fed with the streams of a native run.
#pragma once

#include <string>
#include <vector>

#include "tests/support/chain_run.hpp"

namespace sagitta::test {

struct KernelOutcome {
  std::vector<std::vector<uint32_t>> expected;  // By the C++
  std::vector<std::vector<uint32_t>> actual;
  uint64_t clocks = 0;
  std::vector<uint64_t> taken_at;  // The clock of each word of the first input
};

struct KernelBench {
  std::string name;
  KernelOutcome (*run)(const native::KernelChain& chain, const abi::Settings& settings,
                       double stalls);
};

const std::vector<KernelBench>& kernel_benches();

}  // namespace sagitta::test
