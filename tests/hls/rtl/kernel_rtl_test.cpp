#include <gtest/gtest.h>

#include "tests/support/hostile_signal.hpp"
#include "tests/support/kernel_benches.hpp"

namespace sagitta::test {
namespace {

class KernelRtl : public testing::TestWithParam<size_t> {
 protected:
  static void expect_equal_to_cpp(const std::vector<abi::SampleBlock>& blocks,
                                  const abi::Settings& settings, double stalls) {
    const ChainRun run(blocks, settings);
    const KernelOutcome outcome = kernel_benches().at(GetParam()).run(*run.chain, settings, stalls);
    for (size_t port = 0; port < outcome.expected.size(); ++port) {
      const auto& expected = outcome.expected[port];
      ASSERT_FALSE(expected.empty());
      ASSERT_EQ(outcome.actual[port].size(), expected.size());
      const auto difference = std::ranges::mismatch(expected, outcome.actual[port]).in1;
      EXPECT_TRUE(difference == expected.end())
          << "output " << port << ", word " << difference - expected.begin();
    }
  }
};

TEST_P(KernelRtl, EqualsItsCppThroughADipAndATick) {
  const Formula formula = [](int channel, double time) {
    return distorted(57.3)(channel, time) * (time > 0.5 && time < 0.6 ? 0.25 * (channel % 4) : 1);
  };
  abi::Settings settings = settings_for(60);
  settings.gain[1] += 12345;
  settings.offset[6] = -77 & 0x3ffff;
  settings.flicker_lamp = 1;
  expect_equal_to_cpp(sample(formula, 1.3, 599), settings, 0.3);
}

TEST_P(KernelRtl, EqualsItsCppAtFullScale) {
  abi::Settings settings = settings_for(50);
  settings.gain[0] = abi::kRegGain.mask;
  settings.reference_lanes = 0x700;
  settings.delay[1] = 1000;
  settings.delay[4] = -abi::kLongestDelay & abi::kRegDelay.mask;
  settings.derive_current = 1;
  expect_equal_to_cpp(sample(hostile_signal(5), 1.5), settings, 0.7);
}

INSTANTIATE_TEST_SUITE_P(Each, KernelRtl, testing::Range<size_t>(0, kernel_benches().size()),
                         [](const auto& test) { return kernel_benches().at(test.param).name; });

// The most blocks that wait in the queue before the kernels, which holds 16. It takes the two
// sequencers, which work in bursts, to work one after the other.
double longest_queue(const std::vector<abi::SampleBlock>& blocks, const abi::Settings& settings) {
  constexpr size_t kWords = kernels::kWordsIn<abi::SampleBlock>;
  constexpr double kBlockClocks = abi::kBlockFrames * abi::kFrameClocks;
  const ChainRun run(blocks, settings);
  std::vector<double> work(blocks.size());
  for (const KernelBench& kernel : kernel_benches()) {
    if (kernel.name == "track" || kernel.name == "rms") {
      const std::vector<uint64_t> clocks = kernel.run(*run.chain, settings, 0).taken_at;
      for (size_t block = 0; block < blocks.size(); ++block) {
        const uint64_t from = block == 0 ? 0 : clocks.at((block - 1) * kWords);
        work[block] += static_cast<double>(clocks.at(block * kWords) - from) / kBlockClocks;
      }
    }
  }
  double waiting = 0;
  double longest = 0;
  for (const double taken : work) {
    waiting = std::max(waiting - 1, 0.0) + taken;
    longest = std::max(longest, waiting);
  }
  return longest;
}

TEST(Sequencers, TheirBurstsFitTheQueueWhenEveryPhaseJumps) {
  const Formula jumping = [](int channel, double time) {
    const double jumps = std::floor(time / 0.061);
    return distorted(69)(channel, time + jumps * jumps * 7e-4);
  };
  EXPECT_LT(longest_queue(sample(jumping, 1.5, 599), settings_for(60)), 16);
}

TEST(Sequencers, TheirBurstsFitTheQueueOnAHostileSignal) {
  EXPECT_LT(longest_queue(sample(hostile_signal(3), 2, 599), settings_for(60)), 16);
}

}  // namespace
}  // namespace sagitta::test
