// This program checks every promise of width, and runs under the undefined-behaviour sanitizer, so
// an overflow anywhere in the kernels ends a test.
#include <gtest/gtest.h>

#include "tests/support/hostile_signal.hpp"

namespace sagitta::test {
namespace {

TEST(FullScale, OpposedSquareWavesGiveTheirExactRms) {
  const ChainRun run(
      [](int channel, double time) {
        const bool high = (std::sin(2 * kPi * 40 * time) > 0) != (channel == 1);
        return high ? 131071 : -131071;
      },
      1);
  const abi::WindowRecord window = run.windows().back();
  const auto rms = [&](int lane) {
    return std::sqrt(static_cast<double>(window.squares[lane]) / (length_of(window) * kFrameRate));
  };
  EXPECT_NEAR(rms(0), 131071, 0.01);
  EXPECT_NEAR(rms(8), 2 * 131071, 0.01);
  EXPECT_NEAR(rms(11), 3 * 131071, 0.01);
  EXPECT_NEAR(run.half_cycles(8).back().voltage_rms / 16.0, 2 * 131071, 0.1);
  EXPECT_NE(window.span.quality & abi::kQualityClipped, 0);
}

TEST(FullScale, AnySignalKeepsEveryValueInRangeAndInsideTheHistory) {
  for (uint32_t seed = 0; seed < 12; ++seed) {
    abi::Settings settings = settings_for(seed % 2 == 0 ? 50 : 60);
    settings.reference_lanes = seed % 3 == 0 ? 0x700 : 0x7;
    settings.gain[0] = seed < 6 ? abi::kRegGain.mask : settings.gain[0];
    settings.delay[2] = seed % 4 == 0 ? 128 : 0;
    settings.derive_current = seed % 5 == 0 ? 1 : 0;
    const ChainRun run(sample(hostile_signal(seed), 3), settings);

    for (const uint32_t lane : {0, 1, 2, 3, 8, 9, 10}) {
      const auto records = run.half_cycles(lane);
      ASSERT_GT(records.size(), 100);
      for (const abi::HalfCycleRecord& record : records) {
        ASSERT_LE(record.voltage_rms, 16 << (lane < 8 ? 17 : 18));
        ASSERT_LE(record.span.length, record.span.age);
        ASSERT_LT(record.span.age, 507 * 4096);
      }
    }
    EXPECT_GE(run.windows().size(), 5);
    EXPECT_EQ(run.spectra().size(), run.windows().size());
  }
}

// The RMS of V4 over a record's span, from the samples.
double rms_of_samples(const std::vector<abi::SampleBlock>& blocks,
                      const abi::HalfCycleRecord& record) {
  const int64_t start = int64_t{record.header.block} * 4096 + 128 - record.span.age;
  const int64_t end = start + record.span.length;
  double sum = 0;
  for (int64_t frame = start / 256; frame * 256 < end; ++frame) {
    const abi::SampleBlock& block = blocks.at(frame / 16);
    const double value = block.samples[frame % 16][3];
    sum += value * value *
           static_cast<double>(std::min(end, (frame + 1) * 256) - std::max(start, frame * 256));
  }
  return std::sqrt(sum / record.span.length);
}

// This signal starts far below 40 Hz, which makes the first values as late as any can be.
TEST(FullScale, AValueIsRightOrMissingWhenItsEndHasLeftTheHistory) {
  const std::vector<abi::SampleBlock> blocks = sample(hostile_signal(1122), 1);
  int missing = 0;
  for (const abi::HalfCycleRecord& record : ChainRun(blocks, settings_for(50)).half_cycles(3)) {
    if (record.span.age - record.span.length > 0.0942 * kTickRate) {
      EXPECT_NE(record.span.quality & abi::kQualityMissing, 0);
      ++missing;
    } else if ((record.span.quality & abi::kQualityMissing) == 0) {
      EXPECT_NEAR(record.voltage_rms / 16.0, rms_of_samples(blocks, record), 1.0 / 16 + 0.01);
    }
  }
  EXPECT_GT(missing, 0);
}

}  // namespace
}  // namespace sagitta::test
