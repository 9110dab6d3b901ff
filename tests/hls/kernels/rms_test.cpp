#include <gtest/gtest.h>

#include "tests/support/chain_run.hpp"

namespace sagitta::test {
namespace {

double lane_of(const Formula& formula, uint32_t lane, double time) {
  const auto x = [&](uint32_t channel) {
    return formula(static_cast<int>(channel), time);
  };
  if (lane == 11) {
    return x(4) + x(5) + x(6);
  }
  return lane < 8 ? x(lane) : x(lane - 8) - x((lane - 7) % 3);
}

double true_rms(const Formula& formula, uint32_t lane, double start, double length) {
  return std::sqrt(mean_of([&](double time) { return std::pow(lane_of(formula, lane, time), 2); },
                           start, length));
}

double percent_of(const abi::HalfCycleRecord& record) {
  return record.voltage_rms / 16.0 / kNominal * 100;
}

Formula with_level(double hertz, const std::function<double(double)>& percent) {
  return [=](int channel, double time) {
    return balanced(hertz)(channel, time) * percent(time) / 100;
  };
}

// Class A allows 0.2 % of nominal for Urms(1/2) and 0.1 % for a window. These ask for a tenth.
TEST(HalfCycle, IsTheRmsOverOneTrueCycle) {
  for (const auto [nominal, hertz] : kMains) {
    const Formula formula = distorted(hertz);
    const ChainRun run(formula, 0.45, nominal);
    for (const uint32_t lane : {0, 3, 8, 10}) {
      const abi::HalfCycleRecord record = run.half_cycles(lane).back();
      const double start = start_of(record);
      SCOPED_TRACE(testing::Message() << hertz << " Hz, lane " << lane);
      EXPECT_NEAR(record.voltage_rms / 16.0, true_rms(formula, lane, start, 1 / hertz),
                  2e-4 * kNominal);
      EXPECT_NEAR(record.current_rms / 16.0, true_rms(formula, 4 + lane % 4, start, 1 / hertz),
                  1e-3 * kNominal);
    }
  }
}

TEST(HalfCycle, StartsWithoutAFalseEventAtAnyFrequencyOrPhase) {
  for (const auto [nominal, hertz] : kMains) {
    for (int shift = 0; shift < 10; ++shift) {
      const ChainRun run(
          [&, f = hertz](int channel, double time) {
            return balanced(f)(channel, time + shift * 1e-3);
          },
          0.3, nominal);
      for (const abi::HalfCycleRecord& record : run.half_cycles(0)) {
        const bool is_judged = (record.span.quality & abi::kQualityAcquiring) == 0;
        ASSERT_EQ(record.dip, is_judged ? abi::kComparatorClear : 0);
        ASSERT_TRUE(is_judged || (start_of(record) < 0.08 && std::abs(hertz - nominal) > 1));
        ASSERT_TRUE(!is_judged || std::abs(percent_of(record) - 100) < 1)
            << hertz << " Hz at " << start_of(record);
      }
    }
  }
}

TEST(HalfCycle, ReadsTheExtremeOfAShortEventWhereverItStarts) {
  for (const double hertz : {42.5, 57.5}) {
    for (const double level : {0, 20, 85, 200}) {
      for (const double cycles : {1.5, 1.75, 2.3}) {
        const double from = 0.4 + cycles * level * 1e-4;
        const ChainRun run(with_level(hertz,
                                      [=](double t) {
                                        return t >= from && t < from + cycles / hertz ? level : 100;
                                      }),
                           0.65);
        for (const uint32_t lane : {0, 1, 2}) {
          const auto [low, high] = std::ranges::minmax(run.half_cycles(lane), {}, percent_of);
          EXPECT_NEAR(percent_of(level < 100 ? low : high), level, 0.02)
              << hertz << " Hz, " << cycles << " cycles";
        }
      }
    }
  }
}

// A dip on one phase turns its line voltages by up to 30 degrees.
TEST(HalfCycle, ReadsALineVoltageThroughItsPhaseJump) {
  for (const double level : {0.0, 0.3, 0.6}) {
    for (int point = 0; point < 10; ++point) {
      const double from = 0.2 + point * 1e-3;
      const ChainRun run(
          [=](int channel, double time) {
            const bool dipped = channel == 0 && time >= from && time < from + 0.1;
            return balanced(50)(channel, time) * (dipped ? level : 1);
          },
          0.45);
      for (const uint32_t lane : {8, 10}) {
        const double lowest = percent_of(std::ranges::min(run.half_cycles(lane), {}, percent_of));
        EXPECT_NEAR(lowest, 100 * std::sqrt(1 + level + level * level), 0.02 * std::numbers::sqrt3)
            << level << " at " << from;
      }
    }
  }
}

TEST(Comparators, HoldThroughTheHysteresisBand) {
  constexpr uint32_t kTripped = abi::kComparatorTripped | abi::kComparatorActive;
  constexpr uint32_t kHeld = abi::kComparatorActive;
  constexpr uint32_t kClear = abi::kComparatorClear;
  struct Step {
    double percent;
    uint32_t dip, swell, interruption;
  };
  static constexpr std::array<Step, 12> kSteps{{{100, kClear, kClear, kClear},
                                                {90.1, 0, kClear, kClear},
                                                {89.9, kTripped, kClear, kClear},
                                                {91.9, kHeld, kClear, kClear},
                                                {92.1, kClear, kClear, kClear},
                                                {109.9, kClear, 0, kClear},
                                                {110.1, kClear, kTripped, kClear},
                                                {108.1, kClear, kHeld, kClear},
                                                {107.9, kClear, kClear, kClear},
                                                {4.9, kTripped, kClear, kTripped},
                                                {6.9, kTripped, kClear, kHeld},
                                                {7.1, kTripped, kClear, kClear}}};
  const auto step_at = [](double time) {
    return kSteps.at(std::min<size_t>(static_cast<size_t>(time / 0.1), 11));
  };
  const auto records =
      ChainRun(with_level(50, [&](double time) { return step_at(time).percent; }), 1.3)
          .half_cycles(0);

  int checked = 0;
  for (const abi::HalfCycleRecord& record : records) {
    if (const double within = std::fmod(start_of(record), 0.1); within > 0.04 && within < 0.06) {
      const Step step = step_at(start_of(record));
      EXPECT_EQ(std::tie(record.dip, record.swell, record.interruption),
                std::tie(step.dip, step.swell, step.interruption))
          << step.percent;
      ++checked;
    }
  }
  EXPECT_GE(checked, 24);
}

TEST(Comparators, MissingFramesDecideNothing) {
  const ChainRun run(
      [](int channel, double time) {
        return time > 0.3 && time < 0.4 ? NAN : balanced(50)(channel, time);
      },
      0.7);
  int marked = 0;
  for (const abi::HalfCycleRecord& record : run.half_cycles(0)) {
    const bool missing = (record.span.quality & abi::kQualityMissing) != 0;
    marked += missing ? 1 : 0;
    EXPECT_EQ(record.dip, missing ? 0 : abi::kComparatorClear);
  }
  EXPECT_EQ(marked, 12);  // Ten half cycles, and a window reaches two
}

TEST(Windows, AreWholeCyclesBackToBackWithTheRightSums) {
  for (const auto [nominal, hertz] : kMains) {
    SCOPED_TRACE(hertz);
    const Formula formula = distorted(hertz);
    const auto windows = ChainRun(formula, 0.85, nominal).windows();
    ASSERT_GE(windows.size(), 2);
    for (size_t index = 0; index < windows.size(); ++index) {
      EXPECT_NEAR(length_of(windows[index]) * hertz / (nominal / 5.0), 1,
                  3e-5);  // IEC 61000-4-7: 3e-4
      if (index > 0) {
        EXPECT_NEAR(start_of(windows[index]),
                    start_of(windows[index - 1]) + length_of(windows[index - 1]), 1e-9);
      }
    }
    const abi::WindowRecord& last = windows.back();
    const double frames = length_of(last) * kFrameRate;
    for (uint32_t lane = 0; lane < 12; ++lane) {
      const double rms = std::sqrt(static_cast<double>(last.squares[lane]) / frames);
      EXPECT_NEAR(rms, true_rms(formula, lane, 0, 1 / hertz), 1e-4 * kNominal) << "lane " << lane;
    }
    for (int pair = 0; pair < 4; ++pair) {
      const double power = mean_of(
          [&](double time) { return formula(pair, time) * formula(4 + pair, time); }, 0, 1 / hertz);
      EXPECT_NEAR(static_cast<double>(last.products[pair]) / frames / power, 1, 2e-4);
    }
  }
}

TEST(Windows, RestartAtTheTickWhileTheOneInProgressRunsOn) {
  const auto windows =
      ChainRun(sample(balanced(50.125), 1.6, 7 * 600 - 1), settings_for(50)).windows();
  const auto fresh = std::ranges::find(windows, 7, &abi::WindowRecord::interval);
  ASSERT_TRUE(fresh != windows.begin() && fresh != windows.end());
  const abi::WindowRecord& old = *std::prev(fresh);

  EXPECT_EQ(old.interval, 6);
  EXPECT_LT(start_of(old), 1);
  EXPECT_GE(start_of(*fresh), 1);
  EXPECT_LT(start_of(*fresh), 1.0103);
  EXPECT_GT(start_of(old) + length_of(old), start_of(*fresh));
  EXPECT_NEAR(length_of(old), 10 / 50.125, 2e-6);
  EXPECT_NEAR(length_of(*fresh), 10 / 50.125, 2e-6);
}

TEST(Windows, RunAtTheNominalFrequencyOnADeadGrid) {
  const auto windows = ChainRun([](int, double) { return 0; }, 0.7, 60).windows();
  ASSERT_EQ(windows.size(), 2);
  EXPECT_NEAR(length_of(windows[1]), 0.2, 2e-6);
  EXPECT_EQ(windows[1].span.quality, abi::kQualityFreeWheeling);
}

}  // namespace
}  // namespace sagitta::test
