#include "sim/native/instruction_sets.hpp"

#include <gtest/gtest.h>

#include <random>

#include "tests/support/chain_run.hpp"

namespace sagitta::test {
namespace {

using Records = std::array<std::vector<uint32_t>, abi::kRings>;

Records records_of(sim::InstructionSet instructions, const std::vector<abi::SampleBlock>& blocks,
                   const abi::Settings& settings) {
  const auto chain = std::make_unique<sim::KernelChain>();
  for (const abi::SampleBlock& block : blocks) {
    kernels::send(chain->raw, block);
  }
  instructions.run(*chain, settings);
  Records records;
  std::ranges::transform(chain->records, records.begin(), contents<uint32_t>);
  return records;
}

// Each channel jumps between nothing and twice full scale, which also saturates the flickermeter.
Formula wild_signal(std::mt19937& random) {
  std::vector<double> levels(997);
  for (double& level : levels) {
    level = random() % 3 == 0 ? 0 : static_cast<double>(random() % (1U << 18));
  }
  return [levels](int channel, double time) {
    const double level = levels.at(static_cast<size_t>(18 * time) * 8 + channel);
    return level * std::sin(angle_of(channel, 53, time));
  };
}

TEST(InstructionSets, AgreeOnWildSignalsWithAnyCalibration) {
  const std::vector<sim::InstructionSet> sets = sim::usable_instruction_sets();
  if (sets.size() == 1) {
    GTEST_SKIP() << "this CPU has only the baseline";
  }
  for (uint32_t seed = 0; seed < 6; ++seed) {
    std::mt19937 random(seed);
    abi::Settings settings = settings_for(seed % 2 == 0 ? 50 : 60);
    std::ranges::generate(settings.gain, std::ref(random));
    std::ranges::generate(settings.offset, [&] { return seed < 3 ? random() : random() % 99; });
    const std::vector<abi::SampleBlock> blocks = sample(wild_signal(random), 3);

    const Records baseline = records_of(sets.back(), blocks, settings);
    ASSERT_FALSE(baseline[abi::kRingSpectrum].empty());
    EXPECT_TRUE(records_of(sets.front(), blocks, settings) == baseline) << "seed " << seed;
  }
}

}  // namespace
}  // namespace sagitta::test
