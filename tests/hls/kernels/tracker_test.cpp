#include <gtest/gtest.h>

#include "tests/support/chain_run.hpp"

namespace sagitta::test {
namespace {

struct Crossing {
  double time;
  double period;
  bool free_wheeling;
};

std::vector<Crossing> crossings_of(const ChainRun& run, uint32_t track, double from,
                                   double to = 1e9) {
  kernels::Stream stream = run.chain->crossings;
  stream.rewind();
  std::vector<Crossing> found;
  while (!stream.empty()) {
    kernels::Crossing item{};
    if (kernels::receive_item(stream, item) && item.track == track) {
      const double time = (item.position - 128.0) / kTickRate;
      if (time >= from && time < to) {
        found.push_back({time, item.period / kTickRate, item.quality != 0});
      }
    }
  }
  return found;
}

// Each crossing is within `tolerance` seconds of a zero of sin(angle), and none is left out.
void expect_at_zeros(const std::vector<Crossing>& crossings,
                     const std::function<double(double)>& angle, double hertz, double tolerance) {
  ASSERT_GE(crossings.size(), 5);
  for (size_t index = 0; index < crossings.size(); ++index) {
    const double time = crossings[index].time;
    ASSERT_NEAR(std::remainder(angle(time), kPi) / (2 * kPi * hertz), 0, tolerance)
        << "at " << time;
    ASSERT_EQ(std::lround((angle(time) - angle(crossings[0].time)) / kPi), index);
  }
}

TEST(Tracker, FindsTheFundamentalsCrossingsOnEveryVoltageDespiteDistortion) {
  for (const auto [nominal, hertz] : kMains) {
    const ChainRun run(distorted(hertz), 0.7, nominal);
    for (uint32_t track = 0; track < 7; ++track) {
      SCOPED_TRACE(testing::Message() << hertz << " Hz, track " << track);
      const double lead = track < 4 ? 0 : kPi / 6;  // Of a line voltage over its first phase
      const auto angle = [&, f = hertz](double time) {
        return angle_of(static_cast<int>(track % 4), f, time) + lead;
      };
      const auto crossings = crossings_of(run, track, 0.3);
      expect_at_zeros(crossings, angle, hertz, 2e-6);
      EXPECT_NEAR(crossings.back().period * hertz, 1, 5e-5);
    }
  }
}

TEST(Tracker, FollowsARampOfThreeHertzASecond) {
  const auto angle = [](double time) {
    return 2 * kPi * (48 * time + 1.5 * time * time);
  };
  const ChainRun run([&](int, double time) { return kPeak * std::sin(angle(time)); }, 1.5);
  expect_at_zeros(crossings_of(run, 0, 0.3), angle, 50, 20e-6);
}

TEST(Tracker, FreeWheelsThroughAnInterruptionOfAllPhases) {
  constexpr double kHertz = 49.3;
  const ChainRun run(
      [](int channel, double time) {
        return time > 0.5037 && time < 1.5 ? 0 : balanced(kHertz)(channel, time);
      },
      2);
  const auto angle = [](double time) {
    return angle_of(0, kHertz, time);
  };

  const auto during = crossings_of(run, 0, 0.56, 1.47);
  expect_at_zeros(during, angle, kHertz, 100e-6);
  EXPECT_TRUE(std::ranges::all_of(during, &Crossing::free_wheeling));
  const auto after = crossings_of(run, 0, 1.54);
  expect_at_zeros(after, angle, kHertz, 2e-6);
  EXPECT_TRUE(std::ranges::none_of(after, &Crossing::free_wheeling));
}

TEST(Tracker, RecoversFromAnyPhaseJumpInTwoCyclesAndKeepsItsFrequency) {
  for (const double degrees : {10, 45, 90, 135, 180, -30, -90, -150}) {
    SCOPED_TRACE(degrees);
    const auto angle = [=](double time) {
      return 2 * kPi * 50.2 * time + (time > 0.4123 ? degrees * kPi / 180 : 0);
    };
    const ChainRun run([&](int, double time) { return kPeak * std::sin(angle(time)); }, 0.8);
    expect_at_zeros(crossings_of(run, 0, 0.4123 + 0.04), angle, 50.2, 2e-6);
    for (const Crossing& crossing : crossings_of(run, 0, 0.3)) {
      ASSERT_NEAR(crossing.period * 50.2, 1, 5e-5);
    }
  }
}

TEST(Tracker, TheReferenceGoesOnWhenTheFirstPhaseIsLost) {
  const auto turns = [](double time) {
    return 50 * time + (time > 0.8 ? time - 0.8 : 0);
  };
  const ChainRun run(
      [&](int channel, double time) {
        return channel == 0 && time > 0.5
                   ? 0
                   : kPeak * std::sin(2 * kPi * (turns(time) - channel / 3.0));
      },
      1.5);
  const auto crossings = crossings_of(run, kernels::kReferenceTrack, 1.0);
  EXPECT_TRUE(std::ranges::none_of(crossings, &Crossing::free_wheeling));
  EXPECT_NEAR(20 / (crossings.at(40).time - crossings.at(0).time), 51, 1e-3);
}

double worst_window_error(const ChainRun& run, double hertz) {
  double worst = 0;
  for (const abi::WindowRecord& window : run.windows()) {
    worst = std::max(worst, start_of(window) > 0.5 ? std::abs(length_of(window) - 10 / hertz) : 0);
  }
  return worst;
}

TEST(Tracker, ADipOnTheLeadingPhaseDoesNotMoveTheWindows) {
  for (const double level : {0.0, 0.3}) {
    for (const double start : {0.7, 0.703, 0.707, 0.79}) {
      const ChainRun run(
          [&](int channel, double time) {
            return balanced(50.3)(channel, time) *
                   (channel == 0 && time > start && time < start + 0.3 ? level : 1);
          },
          1.5);
      EXPECT_LT(worst_window_error(run, 50.3), 6e-6) << level << " from " << start;
    }
  }
}

// IEC 61000-4-7 allows 60 us.
TEST(Tracker, InterharmonicsLeaveTheWindowsTheirLength) {
  struct Case {
    double order, size, allowed;
  };
  for (const Case& c : {Case{1.5, 0.5, 6e-6},
                        {7.5, 1, 6e-6},
                        {1.3, 0.05, 6e-6},
                        {3.33, 0.05, 60e-6},
                        {1.43, 0.02, 60e-6}}) {
    const ChainRun run(
        [&](int channel, double time) {
          const double angle = angle_of(channel, 50, time);
          return kPeak * (std::sin(angle) + c.size * std::sin(c.order * angle));
        },
        1.5);
    EXPECT_LT(worst_window_error(run, 50), c.allowed) << c.order;
  }
}

}  // namespace
}  // namespace sagitta::test
