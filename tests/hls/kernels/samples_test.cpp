#include <gtest/gtest.h>

#include <cstring>
#include <random>

#include "tests/support/chain_run.hpp"

namespace sagitta::test {
namespace {

std::vector<abi::SampleBlock> random_blocks(double limit) {
  std::mt19937 random(1);
  return sample([&](int, double) { return std::uniform_real_distribution(-limit, limit)(random); },
                0.02);
}

TEST(Calibrate, AppliesEachChannelsGainAndOffset) {
  constexpr std::array kGains{1.0, 0.5, 1.5, 0.998, 1.0031, 1.25, 0.75, 1.0001};
  constexpr std::array kOffsets{0, 100, -100, 7, -1, 9999, -9999, 1};
  abi::Settings settings = settings_for(50);
  for (int channel = 0; channel < 8; ++channel) {
    settings.gain[channel] = std::lround(kGains[channel] * (1 << 22));
    settings.offset[channel] = kOffsets[channel] & 0x3ffff;
  }
  const auto raw = random_blocks(80000);
  const auto calibrated = contents<abi::SampleBlock>(ChainRun(raw, settings).chain->samples);

  ASSERT_EQ(calibrated.size(), raw.size());
  for (size_t block = 0; block < raw.size(); ++block) {
    EXPECT_EQ(calibrated[block].quality, 0);
    for (int index = 0; index < 16 * 8; ++index) {
      const int frame = index / 8;
      const int channel = index % 8;
      const double exact = raw[block].samples[frame][channel] * kGains[channel] - kOffsets[channel];
      ASSERT_NEAR(calibrated[block].samples[frame][channel], exact, 0.51);
    }
  }
}

TEST(Calibrate, ShiftsEachChannelInTimeAndKeepsTheStamps) {
  constexpr std::array kDelays{0, 1, -1, 128, -700, 256, 3328, -3328};
  abi::Settings settings = settings_for(50);
  for (int channel = 0; channel < 8; ++channel) {
    settings.delay[channel] = kDelays[channel] & 0x1fff;
  }
  const auto wave = [](int /*channel*/, double time) {
    return 90000 * std::sin(2 * kPi * 50 * time) + 2000 * std::sin(2 * kPi * 3000 * time);
  };
  auto raw = sample(wave, 0.03);
  raw[50].quality = abi::kQualityMissing;
  const auto shifted = contents<abi::SampleBlock>(ChainRun(raw, settings).chain->samples);

  ASSERT_EQ(shifted.size(), raw.size() - 1);
  for (size_t block = 1; block < shifted.size(); ++block) {
    EXPECT_EQ(shifted[block].nanoseconds, raw[block].nanoseconds);
    EXPECT_EQ(shifted[block].inputs, raw[block].inputs);
    EXPECT_EQ(shifted[block].quality, block >= 49 && block <= 51 ? abi::kQualityMissing : 0);
    for (int index = 0; index < 16 * 8; ++index) {
      const size_t frame = 16 * block + index / 8;
      const double time = frame / kFrameRate - kDelays[index % 8] / kTickRate;
      const int32_t counts = shifted[block].samples[index / 8][index % 8];
      ASSERT_NEAR(counts, wave(0, time), 1.6);
    }
  }
}

TEST(Calibrate, DerivesTheMiddleCurrentFromTheOtherTwo) {
  abi::Settings settings = settings_for(50);
  settings.derive_current = 1;
  std::vector<abi::SampleBlock> raw(2);
  raw[0].samples[5][4] = 1000;
  raw[0].samples[5][5] = 777;
  raw[0].samples[5][6] = -300;
  raw[1].samples[0][4] = raw[1].samples[0][6] = -100000;
  const auto calibrated = contents<abi::SampleBlock>(ChainRun(raw, settings).chain->samples);

  EXPECT_EQ(calibrated[0].samples[5][5], -700);
  EXPECT_EQ(calibrated[0].quality, 0);
  EXPECT_EQ(calibrated[1].samples[0][5], 131071);
  EXPECT_EQ(calibrated[1].quality, abi::kQualityClipped);
}

TEST(Calibrate, SaturatesAndMarksOnlyTheBlocksThatClip) {
  abi::Settings settings = settings_for(50);
  settings.gain[2] = 3 << 21;
  settings.gain[5] = 1 << 21;
  std::vector<abi::SampleBlock> raw(4);
  raw[0].samples[3][2] = -100000;  // Clips after the gain
  raw[2].samples[9][5] = 131071;   // Clipped in the converter
  const auto calibrated = contents<abi::SampleBlock>(ChainRun(raw, settings).chain->samples);

  EXPECT_EQ(calibrated[0].samples[3][2], -131072);
  for (size_t block = 0; block < raw.size(); ++block) {
    EXPECT_EQ(calibrated[block].quality, block % 2 == 0 ? abi::kQualityClipped : 0);
  }
}

TEST(Waveform, CarriesEveryBlockUnchanged) {
  const auto raw = random_blocks(131000);
  const auto records = contents<abi::WaveformRecord>(
      ChainRun(raw, settings_for(50)).chain->records[abi::kRingWaveform]);

  ASSERT_EQ(records.size(), raw.size() / 8);
  for (uint32_t index = 0; index < records.size(); ++index) {
    const abi::SampleBlock& first = raw[size_t{8} * index];
    EXPECT_EQ(records[index].header.sequence, index);
    EXPECT_EQ(records[index].header.block, 8 * index);
    EXPECT_EQ(records[index].header.nanoseconds, first.nanoseconds);
    EXPECT_EQ(std::memcmp(records[index].blocks, &first, sizeof records[index].blocks), 0);
  }
}

TEST(BlockSums, AreExactForInputsDerivedLanesAndProducts) {
  const auto raw = random_blocks(131072);
  kernels::Stream sums = ChainRun(raw, settings_for(50)).chain->sums;
  sums.rewind();
  for (const abi::SampleBlock& block : raw) {
    std::array<double, 16> expected{};
    for (const auto& x : block.samples) {
      const std::array lanes{x[0], x[1], x[2],        x[3],        x[4],        x[5],
                             x[6], x[7], x[0] - x[1], x[1] - x[2], x[2] - x[0], x[4] + x[5] + x[6]};
      for (size_t lane = 0; lane < 12; ++lane) {
        expected[lane] += std::pow(lanes[lane], 2);
      }
      for (size_t pair = 0; pair < 4; ++pair) {
        expected[12 + pair] += 1.0 * x[pair] * x[4 + pair];
      }
    }
    std::array<int64_t, 16> actual{};
    kernels::receive(sums, actual);
    ASSERT_TRUE(std::ranges::equal(
        actual, expected, [](int64_t a, double b) { return static_cast<double>(a) == b; }));
  }
}

}  // namespace
}  // namespace sagitta::test
