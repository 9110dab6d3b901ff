// The shell at its pins.
#include <gtest/gtest.h>

#include <map>
#include <random>

#include "host/fabric/native/native_fabric.hpp"
#include "sim/cosim/core_model.hpp"
#include "tests/support/recorded_fabric.hpp"

namespace sagitta::test {
namespace {

// After RUN, the rms kernel takes no block until it has cleared its history.
constexpr int kStartClocks = 250000;

class Shell {
 public:
  explicit Shell(sim::CosimOptions options = {})
      : model(options, std::bind_front(&Shell::feed, this), std::bind_front(&Shell::store, this)) {}

  // Only the waveform ring has slots. It starts just below a page, at no burst's boundary.
  void start() {
    for (uint32_t channel = 0; channel < abi::kChannels; ++channel) {
      model.write(abi::kRegGain.offset(channel), 1 << 22);
    }
    model.write(abi::kRegRingBase.offset(abi::kRingWaveform), kBase);
    model.write(abi::kRegRingSlots.offset(abi::kRingWaveform), 100);
    model.write(abi::kRegControl.offset(), abi::kControlRun);
  }

  abi::WaveformRecord record(uint32_t slot) const {
    std::array<uint32_t, sizeof(abi::WaveformRecord) / 4> words{};
    for (size_t index = 0; index < words.size(); ++index) {
      words[index] = memory.at(kBase + 4 * (slot * words.size() + index));
    }
    return std::bit_cast<abi::WaveformRecord>(words);
  }

  uint32_t produced() { return model.read(abi::kRegRingProduced.offset(abi::kRingWaveform)); }

  static constexpr uint32_t kBase = 0x2000'0fec;
  std::map<uint32_t, uint32_t> memory;
  sim::CoreModel model;

 private:
  bool feed(abi::SampleBlock& block) {
    block = {};
    block.samples[15][7] = -++blocks_;
    return true;
  }

  bool store(uint32_t address, std::span<const uint32_t> words) {
    for (const uint32_t word : words) {
      memory[std::exchange(address, address + 4)] = word;
    }
    return true;
  }

  int32_t blocks_ = 0;
};

// The native fabric has no clock; board_test.cpp covers these.
bool moves_with_time(uint32_t offset) {
  return offset == abi::kRegClock.offset() || offset == abi::kRegWatchdog.offset();
}

TEST(Shell, RegistersBehaveAsTheNativeModelOfThem) {
  Shell shell;
  const Signal signal = play("{}");
  const auto native = native::make_native_fabric(*signal.source);
  for (uint32_t ring = 0; ring < abi::kRings; ++ring) {
    native->write(abi::kRegRingSlots.offset(ring), 0);
  }
  EXPECT_EQ(shell.model.read(0), 0x53475441);

  std::mt19937 random(4);
  for (int round = 0; round < 40; ++round) {
    for (int write = 0; write < 200; ++write) {
      const uint32_t offset = write == 0 ? abi::kRegControl.offset() : random() % 0x130 * 4;
      const uint32_t value = random();
      native->write(offset, value);
      ASSERT_TRUE(shell.model.write(offset, value));
    }
    for (uint32_t offset = 0; offset < 0x1000; offset += 4) {
      if (!moves_with_time(offset)) {
        ASSERT_EQ(shell.model.read(offset), native->read(offset)) << "offset " << offset;
      }
    }
  }
}

TEST(Shell, APartialWriteIsRefusedAndChangesNothing) {
  Shell shell;
  EXPECT_FALSE(shell.model.write(abi::kRegStartSeconds.offset(), 0x1234, 0x3));
  EXPECT_EQ(shell.model.read(abi::kRegStartSeconds.offset()), 0);
}

TEST(Shell, TimeAdvancesSixteenMicrosecondsAFrameAcross2038) {
  Shell shell;
  shell.model.write(abi::kRegStartSeconds.offset(), 0x7fff'ffff);
  shell.model.write(abi::kRegStartNanoseconds.offset(), 999'000'001);
  shell.start();
  shell.model.run(kStartClocks + 80000);

  ASSERT_GE(shell.produced(), 1);
  const abi::WaveformRecord record = shell.record(0);
  for (int index = 0; index < 8; ++index) {
    const abi::SampleBlock& block = record.blocks[index];
    EXPECT_EQ(block.seconds * 1'000'000'000LL + block.nanoseconds,
              0x7fff'ffff * 1'000'000'000LL + 999'000'001 + index * 256'000LL);
    EXPECT_LT(block.nanoseconds, 1'000'000'000);
    EXPECT_EQ(block.samples[15][7], -1 - index);
  }
}

// The memory model throws if a burst is abandoned.
TEST(Shell, StoppingAtAnyMomentEndsTheBurstAndStartsAfresh) {
  Shell shell({.memory_stalls = 0.97});
  int stopped_in_a_burst = 0;
  for (int round = 0; round < 30; ++round) {
    shell.start();
    shell.model.run(kStartClocks + 50000 + 331 * round);
    shell.model.write(abi::kRegControl.offset(), 0);
    stopped_in_a_burst += shell.model.read(abi::kRegStatus.offset()) == abi::kStatusRunning ? 1 : 0;
    shell.model.run(5000);
    ASSERT_EQ(shell.model.read(abi::kRegStatus.offset()), 0);
    EXPECT_EQ(shell.produced(), 0);
    EXPECT_EQ(shell.memory.at(Shell::kBase), 0);  // The first record's sequence
    shell.memory.clear();
    shell.model.run(2000);
    ASSERT_TRUE(shell.memory.empty());
  }
  EXPECT_GT(stopped_in_a_burst, 10);
}

TEST(Shell, FramesThatCannotBeTakenAreCountedAndMarkedButKeepTime) {
  Shell shell({.real_pace = true, .memory_stalls = 0.998});
  shell.start();
  shell.model.run(4'000'000);

  ASSERT_GE(shell.produced(), 5);
  EXPECT_GT(shell.model.read(abi::kRegFramesLost.offset()), 0);
  int marked = 0;
  const abi::WaveformRecord record = shell.record(4);
  for (int index = 0; index < 7; ++index) {
    const uint32_t step = record.blocks[index + 1].nanoseconds - record.blocks[index].nanoseconds;
    const bool is_marked = ((record.blocks[index].quality | record.blocks[index + 1].quality) &
                            abi::kQualityMissing) != 0;
    EXPECT_EQ(step % 16000, 0);
    EXPECT_TRUE(step == 256'000 || is_marked);
    marked += step > 256'000 ? 1 : 0;
  }
  EXPECT_GT(marked, 0);
}

}  // namespace
}  // namespace sagitta::test
