// The top level at its other pins, and its buses under stress. The assertions of rtl/checks watch.
#include "tests/support/board.hpp"

#include <gtest/gtest.h>

#include "host/fabric/stamps.hpp"

namespace sagitta::test {
namespace {

TEST(Board, TheAlarmIsOnFromResetAndWhenTheWatchdogRunsOut) {
  Board board("{}");
  EXPECT_TRUE(board.model.alarm());
  for (int round = 0; round < 3; ++round) {
    board.write(abi::kRegWatchdog.offset(), 20);
    board.run_frames(18);
    EXPECT_FALSE(board.model.alarm());
    EXPECT_EQ(board.read(abi::kRegWatchdog), 2);
  }
  board.run_frames(3);
  EXPECT_TRUE(board.model.alarm());

  board.write(abi::kRegWatchdog.offset(), 1000);
  board.write(abi::kRegWatchdog.offset(), 0);
  board.model.run(2);
  EXPECT_TRUE(board.model.alarm());
}

TEST(Board, TheOutputsFollowTheirRegisterAndFallInReset) {
  Board board("{}");
  for (const uint32_t value : {0x1, 0x2, 0x4, 0x8, 0xf}) {
    board.write(abi::kRegOutputs.offset(), value);
    EXPECT_EQ(board.model.outputs(), value);
  }
  board.write(abi::kRegWatchdog.offset(), 1000);
  board.model.reset();
  EXPECT_EQ(board.model.outputs(), 0);
  EXPECT_TRUE(board.model.alarm());
}

TEST(Board, APulseIsCapturedToTheClockAndInterrupts) {
  Board board("{}");
  board.write(abi::kRegIrqEnable.offset(), abi::kIrqPps);
  std::vector<int64_t> captured;
  for (const int64_t gap : {200'000, 123'457}) {
    const uint64_t due = board.model.clocks() + gap;
    if (!captured.empty()) {
      EXPECT_TRUE(board.model.irq());
      const uint32_t clock = board.read(abi::kRegPpsClock);
      captured.back() = (clock >> 11) * 1600 + clock % 2048;
      board.write(abi::kRegIrqStatus.offset(), abi::kIrqPps);
      board.model.set_pps(false);
    }
    board.model.run(static_cast<int64_t>(due - board.model.clocks()) - 10);
    EXPECT_FALSE(board.model.irq());
    board.model.set_pps(true);
    board.model.run(10);
    captured.push_back(0);
  }
  const uint32_t clock = board.read(abi::kRegPpsClock);
  EXPECT_EQ((clock >> 11) * 1600 + clock % 2048 - captured[0], 123'457);
  EXPECT_EQ(board.read(abi::kRegPpsCount), 2);
}

TEST(Board, ANoisyPulseLineInterruptsOnceAMillisecondAtMost) {
  Board board("{}");
  for (int edge = 0; edge < 10'000; ++edge) {  // 5 ms
    board.model.set_pps(edge % 2 == 0);
    board.model.run(50);
  }
  EXPECT_EQ(board.read(abi::kRegPpsCount), 5);
}

TEST(Board, MeasurementBeginsAtTheChosenFrame) {
  Board board("{}");
  board.write(abi::kRegStartFrame.offset(), 500);
  start_fabric(board, board.setup);
  board.write(abi::kRegIrqEnable.offset(), abi::kIrqRecord << abi::kRingWaveform);
  while (!board.model.irq()) {
    board.model.tick();
  }
  // The record's 128 frames, and less than a block to pass through the kernels.
  EXPECT_NEAR(board.read(abi::kRegClock) >> abi::kPhaseBits, 500 + 128 + 4, 4);
  EXPECT_EQ(board.read(abi::kRegRingProduced, abi::kRingWaveform), 1);
}

TEST(Board, BouncesShorterThanABlockAreSeenAndDelayAnEdge) {
  Board board("{}");
  board.setup.config.debounce_ms = 1;  // 62.5 frames
  board.start();
  board.run_frames(30 + 2);
  // Input 3 is on for 15 frames of each 16, so that it is on at the end of every block.
  for (int block = 0; block < 10; ++block) {
    board.model.disturb_inputs(0);
    board.run_frames(1);
    board.model.disturb_inputs(0b100);
    board.run_frames(15);
  }
  const std::vector<abi::SampleBlock> blocks = board.blocks(2);
  // The last bounce is frame 146, and the level counts from frame 147 + 63, in block 13.
  for (size_t index = 0; index < blocks.size(); ++index) {
    EXPECT_EQ(input_levels(blocks[index]), 0b100) << index;
    EXPECT_EQ(debounced_inputs(blocks[index]), index >= 13 ? 0b100 : 0) << index;
  }
}

TEST(Board, AResetInTheMiddleOfABurstLeavesNothingBehind) {
  const char* signal = R"({"voltage": {"noise_percent": 1}})";
  Board undisturbed(signal);
  undisturbed.start();
  const std::vector<abi::SampleBlock> expected = undisturbed.blocks(1);

  Board board(signal);
  board.model.set_stalls(0.7);
  for (int round = 0; round < 12; ++round) {
    board.start();
    board.run_frames(50 + 7 * round);
    board.run_into_a_burst();
    board.model.run(round);
    board.model.reset();
    const int bursts = board.bursts;
    board.run_frames(20);
    ASSERT_EQ(board.bursts, bursts);
    ASSERT_EQ(board.read(abi::kRegStatus), 0);
    board.give_rings();
  }
  board.start();
  EXPECT_EQ(std::memcmp(board.blocks(1).data(), expected.data(), 8 * sizeof expected[0]), 0);
}

TEST(Board, ARunThatFollowsAStopAtOnceStillStartsAfresh) {
  Board board("{}");
  board.start();
  board.run_until_produced(abi::kRingWaveform, 1);
  board.run_into_a_burst();
  board.model.set_stalls(1);
  board.write(abi::kRegControl.offset(), 0);
  board.write(abi::kRegControl.offset(), abi::kControlRun);
  board.model.set_stalls(0);
  board.run_frames(1);
  EXPECT_EQ(board.read(abi::kRegStatus), abi::kStatusRunning);
  EXPECT_EQ(board.read(abi::kRegRingProduced, abi::kRingWaveform), 0);
}

// After RUN, the rms kernel takes no block until it has cleared its history.
constexpr int kStartFrames = 160;

TEST(Board, ABusErrorInterruptsAndShowsUntilTheStop) {
  Board board("{}");
  board.write(abi::kRegRingBase.offset(abi::kRingWaveform), 0xf000'0000);
  board.write(abi::kRegIrqEnable.offset(), abi::kIrqBusError);
  board.model.set_stalls(0.5);
  board.start();
  board.run_frames(30 + kStartFrames);
  EXPECT_TRUE(board.model.irq());
  EXPECT_EQ(board.read(abi::kRegStatus), abi::kStatusRunning | abi::kStatusBusError);
  stop_fabric(board);
  EXPECT_EQ(board.read(abi::kRegStatus), 0);
}

TEST(Board, AFullRingIsLeftAloneUntilTheHostMakesRoom) {
  Board board("{}");
  board.write(abi::kRegRingSlots.offset(abi::kRingWaveform), 2);
  board.model.set_stalls(0.5);
  board.start();
  board.run_frames(30 + 4 * 128 + 8);
  EXPECT_EQ(board.read(abi::kRegRingProduced, abi::kRingWaveform), 2);
  EXPECT_EQ(board.read(abi::kRegRingDropped, abi::kRingWaveform), 2);

  board.write(abi::kRegRingConsumed.offset(abi::kRingWaveform), 1);
  board.run_until_produced(abi::kRingWaveform, 3);
  const auto* slots =
      reinterpret_cast<const abi::WaveformRecord*>(board.ring_memory(abi::kRingWaveform));
  EXPECT_EQ(slots[0].header.sequence, 4);
  EXPECT_EQ(slots[1].header.sequence, 1);
}

TEST(Board, TheAssertionsCatchAnOfferThatIsWithdrawn) {
  Board board("{}");
  board.model.axi().s_awvalid = 1;
  board.model.run(3);
  board.model.axi().s_awvalid = 0;
  EXPECT_THROW(board.model.run(1), std::logic_error);
}

TEST(Board, TheAssertionsCatchABurstIntoASlotThatTheHostHolds) {
  Board board("{}");
  board.start();
  board.run_frames(30 + kStartFrames);
  board.write(abi::kRegRingConsumed.offset(abi::kRingWaveform), -1024);
  EXPECT_THROW(board.run_frames(40), std::logic_error);
}

}  // namespace
}  // namespace sagitta::test
