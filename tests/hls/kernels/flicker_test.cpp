// The flicker kernel against the analogue transfer functions of IEC 61000-4-15.
#include <gtest/gtest.h>

#include <complex>

#include "tests/support/chain_run.hpp"

namespace sagitta::test {
namespace {

constexpr double kBlockSeconds = 16 / kFrameRate;

// The kernel alone, on the mean square of each block; NaN for a block that is missing.
std::vector<abi::FlickerRecord> meter(const std::function<double(double)>& mean_square,
                                      double seconds, int mains = 50, bool lamp_120 = false) {
  abi::Settings settings = settings_for(mains);
  settings.flicker_lamp = lamp_120 ? 1 : 0;
  kernels::Flickermeter kernel;
  kernels::Stream powers;
  kernels::Stream records;
  for (int block = 0; block * kBlockSeconds < seconds; ++block) {
    const double value = mean_square(block * kBlockSeconds);
    kernels::send(powers, kernels::BlockStamp{0, 0, std::isnan(value) ? abi::kQualityMissing : 0U});
    for (int track = 0; track < abi::kVoltages; ++track) {
      kernels::send(powers, static_cast<int64_t>(std::isnan(value) ? 0 : 16 * value));
    }
    kernel.step(powers, settings, kernels::kFlickerFilters, records);
    powers.discard_read();
  }
  return contents<abi::FlickerRecord>(records);
}

double highest(const std::vector<abi::FlickerRecord>& records, double from, double to,
               int track = 0) {
  uint32_t pinst = 0;
  for (const abi::FlickerRecord& record : records) {
    const double time = record.header.block * kBlockSeconds;
    pinst = time >= from && time < to ? std::max(pinst, record.pinst[track]) : pinst;
  }
  return pinst / 65536.0;
}

// The peak of block 4, before scaling, for a squared signal of 1 + sin(2 pi f t).
double analogue_peak(double f, int mains, bool lamp_120) {
  const auto [k, lambda, f1, f2, f3, f4] =
      lamp_120 ? std::array{1.6357, 4.167375, 9.077169, 2.939902, 1.394468, 17.31512}
               : std::array{1.74802, 4.05981, 9.15494, 2.27979, 1.22535, 21.9};
  const std::complex<double> s(0, f);
  const auto weight = s / (s + 0.05) * k * f1 * s / (s * s + 2 * lambda * s + f1 * f1) *
                      (1.0 + s / f2) / (1.0 + s / f3) / (1.0 + s / f4);
  const double low_pass = 1 / (1 + std::pow(f / (mains == 50 ? 35 : 42), 12));
  return std::norm(weight) * low_pass / 2 * (1 + 1 / std::hypot(1, 4 * kPi * f * 0.3));
}

TEST(Flicker, FollowsTheAnalogueFiltersForBothLampsAtBothFrequencies) {
  const double threshold = 0.0025 * 0.0025 * analogue_peak(8.8, 50, false);
  for (const int mains : {50, 60}) {
    for (const bool lamp_120 : {false, true}) {
      for (const double f : {0.5, 2.1, 8.8, 19.0, 33.3, 41.0}) {
        const auto records = meter(
            [&](double t) { return kNominal * kNominal * (1 + 0.01 * std::sin(2 * kPi * f * t)); },
            24, mains, lamp_120);
        const double expected = 0.01 * 0.01 * analogue_peak(f, mains, lamp_120) / threshold;
        EXPECT_NEAR(highest(records, 20, 24), expected, 0.005 * expected) << f << " Hz";
      }
    }
  }
}

TEST(Flicker, DoesNotDependOnTheLevelAndIsRightAsSoonAsItSaysSo) {
  for (const double rms : {640.0, 3200.0, 32000.0, 180000.0}) {
    const auto records =
        meter([&](double t) { return rms * rms * (1 + 0.0025 * std::sin(2 * kPi * 8.8 * t)); }, 6);
    const auto first = std::ranges::find(records, 0U, &abi::FlickerRecord::quality);
    ASSERT_NE(first, records.end());
    const double settled = first->header.block * kBlockSeconds;
    EXPECT_LT(settled, 4);
    EXPECT_NEAR(highest(records, settled, settled + 0.5), 1, 0.01) << rms;
  }
}

// After a step the level is 1 - 0.2 (1 - exp(-t / 27.3 s)), and Pinst goes with (RMS / level)^4.
TEST(Flicker, TheLevelFollowsTheRmsInTwentySevenSeconds) {
  const auto records = meter(
      [](double t) {
        const double rms = kNominal * (t < 40 ? 1 : 0.8);
        return rms * rms * (1 + 0.025 * std::sin(2 * kPi * 8.8 * t));
      },
      68);
  const double level = 0.8 + 0.2 / std::numbers::e;
  // Block 4 shows it 0.3 s later.
  EXPECT_NEAR(highest(records, 67.5, 67.6), 100 * std::pow(0.8 / level, 4), 0.3);
}

TEST(Flicker, AGapIsMarkedAndLeavesNoFlickerBehind) {
  const auto records =
      meter([](double t) { return t > 4 && t < 5 ? std::nan("") : (t < 4.5 ? 1e9 : 3e8); }, 10);
  for (const abi::FlickerRecord& record : records) {
    const double time = record.header.block * kBlockSeconds;
    if (time > 4.01 && time < 8) {
      EXPECT_NE(record.quality, 0);
    } else if (record.quality == 0) {
      EXPECT_LT(record.pinst[0], 0.001 * 65536);
    }
  }
  EXPECT_EQ(records.back().quality, 0);
}

TEST(Flicker, SaturatesWhenFullScaleAlternatesWithNothing) {
  const auto records =
      meter([](double t) { return t > 3 && std::sin(2 * kPi * 9 * t) > 0 ? 0x1p36 : 0; }, 6);
  EXPECT_EQ(records.back().pinst[0], UINT32_MAX);
}

// A change on one phase moves a line voltage by half as much, and so gives a quarter of the Pinst.
TEST(Flicker, EachVoltageHasItsOwnMeter) {
  const ChainRun run(
      [](int channel, double t) {
        const double depth = channel == 1 ? 0.0125 : 0;
        return balanced(50)(channel, t) * (1 + depth * std::sin(2 * kPi * 8.8 * t));
      },
      5.5);
  const std::array<double, 7> expected{0, 100, 0, 0, 25, 25, 0};
  for (int track = 0; track < 7; ++track) {
    EXPECT_NEAR(highest(run.flicker(), 5, 5.5, track), expected[track],
                0.01 * expected[track] + 0.005);
  }
}

}  // namespace
}  // namespace sagitta::test
