#include <gtest/gtest.h>

#include "host/base/input_error.hpp"
#include "host/fabric/native/native_fabric.hpp"
#include "host/fabric/signal/read_ahead_source.hpp"
#include "tests/support/error_of.hpp"
#include "tests/support/recorded_fabric.hpp"

namespace sagitta::test {
namespace {

struct CountingSource final : SignalSource {
  CountingSource(uint32_t its_blocks, bool it_fails) : blocks(its_blocks), fails(it_fails) {}

  bool read(abi::SampleBlock& block) override {
    if (count == blocks && fails) {
      throw InputError("row {} is damaged", count);
    }
    block.inputs = count;
    return count++ < blocks;
  }

  uint32_t blocks;
  bool fails;
  uint32_t count = 0;
};

void read_in_order(SignalSource& source, uint32_t& count) {
  for (abi::SampleBlock block{}; source.read(block); ++count) {
    ASSERT_EQ(block.inputs, count);
  }
}

TEST(ReadAhead, GivesEveryBlockInOrderAndThenTheEndOrTheError) {
  for (const uint32_t blocks : {0, 1, 199, 200, 201, 1600, 54321}) {
    for (const bool fails : {false, true}) {
      CountingSource source(blocks, fails);
      ReadAheadSource ahead(source);
      uint32_t count = 0;
      EXPECT_EQ(error_of([&] { read_in_order(ahead, count); }),
                fails ? fmt::format("row {} is damaged", blocks) : "no error");
      EXPECT_EQ(count, blocks);
    }
  }
}

TEST(ReadAhead, KeepsLittleOfAnEndlessSourceAndCanBeLeft) {
  CountingSource source(UINT32_MAX, false);
  {
    ReadAheadSource ahead(source);
    abi::SampleBlock block{};
    EXPECT_TRUE(ahead.read(block));
  }
  EXPECT_LE(source.count * sizeof(abi::SampleBlock), 2 << 20);
}

RecordBytes records_of(const char* scenario, bool works_ahead) {
  const Signal signal = play(scenario);
  const auto fabric = native::make_native_fabric(*signal.source);
  if (works_ahead) {
    fabric->allow_working_ahead();
  }
  return record_all(*fabric, signal.setup);
}

// The slowest mains and an interruption keep the host furthest behind, for longer than the rings
// hold.
TEST(WorkingAhead, GivesTheSameRecordsAndLosesNone) {
  constexpr const char* kScenario = R"({"duration_s": 6, "frequency_hz": 40,
    "events": [{"at_s": 2, "duration_s": 3, "voltage": {"percent": 0}}]})";
  const RecordBytes ahead = records_of(kScenario, true);
  EXPECT_TRUE(ahead.losses.empty());
  EXPECT_TRUE(ahead.same_as(records_of(kScenario, false)));
}

TEST(WorkingAhead, PassesOnTheSourcesError) {
  CountingSource source(4000, true);
  const auto fabric = native::make_native_fabric(source);
  fabric->allow_working_ahead();
  EXPECT_THROW(record_all(*fabric, play("{}").setup), InputError);
}

}  // namespace
}  // namespace sagitta::test
