#include "sim/native/instruction_sets.hpp"

#include <gtest/gtest.h>

#include <random>
#include <span>

#include "sim/native/native_fabric.hpp"
#include "tests/support/hostile_signal.hpp"
#include "tests/support/recorded_fabric.hpp"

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

TEST(InstructionSets, AgreeOnAScenario) {
  const auto records = [](sim::InstructionSet instructions) {
    const sim::Signal signal = play(kEventfulScenario);
    return record_all(*sim::make_native_fabric(*signal.source, instructions), signal.setup);
  };
  const std::vector<sim::InstructionSet> sets = sim::usable_instruction_sets();
  if (sets.size() == 1) {
    GTEST_SKIP() << "this CPU has only the baseline";
  }
  const RecordBytes baseline = records(sets.back());
  ASSERT_FALSE(baseline.rings[abi::kRingSpectrum].empty());
  for (const sim::InstructionSet& instructions : std::span(sets).first(sets.size() - 1)) {
    EXPECT_TRUE(records(instructions).same_as(baseline)) << instructions.name;
  }
}

TEST(InstructionSets, AgreeOnHostileSignalsWithAnyCalibration) {
  const std::vector<sim::InstructionSet> sets = sim::usable_instruction_sets();
  if (sets.size() == 1) {
    GTEST_SKIP() << "this CPU has only the baseline";
  }
  for (uint32_t seed = 0; seed < 6; ++seed) {
    std::mt19937 random(seed);
    abi::Settings settings = settings_for(seed % 2 == 0 ? 50 : 60);
    std::ranges::generate(settings.gain, std::ref(random));
    std::ranges::generate(settings.offset, [&] { return seed < 3 ? random() : random() % 99; });
    const std::vector<abi::SampleBlock> blocks = sample(hostile_signal(seed), 3);

    const Records baseline = records_of(sets.back(), blocks, settings);
    ASSERT_FALSE(baseline[abi::kRingSpectrum].empty());
    EXPECT_TRUE(records_of(sets.front(), blocks, settings) == baseline) << "seed " << seed;
  }
}

}  // namespace
}  // namespace sagitta::test
