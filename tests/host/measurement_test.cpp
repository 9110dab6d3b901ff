// Tolerances are a tenth of those of class A: 0.1 % of nominal for RMS, 10 mHz, 5 % of a harmonic.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "host/measurement/aggregator.hpp"
#include "tests/support/measured.hpp"

namespace sagitta::test {
namespace {

using namespace std::chrono_literals;

constexpr double kDegree = std::numbers::pi / 180;

TEST(Measurement, FollowsTheFormulasOverTheFrequencyRange) {
  for (const auto& [nominal, hertz] :
       {std::pair(50, 42.5), {50, 50.05}, {50, 57.5}, {60, 51.0}, {60, 69.0}}) {
    SCOPED_TRACE(hertz);
    const Measured m(fmt::format(R"({{"duration_s": 2, "nominal_frequency": {}, "frequency_hz": {},
      "voltage": {{"percent": [100, 150, 10, 4], "harmonics": [{{"order": 3, "percent": 6}}, {{"order": 5, "percent": 8}}, {{"order": 50, "percent": 1}}]}},
      "current": {{"percent": 50, "angle_deg": -30, "harmonics": [{{"order": 5, "percent": 20, "angle_deg": 90}}]}}}})",
                                 nominal, hertz));
    const double form = std::sqrt(1 + 0.06 * 0.06 + 0.08 * 0.08 + 0.01 * 0.01);
    for (const std::string statistic : {"_min", "_avg", "_max"}) {
      EXPECT_NEAR(m["freq" + statistic], hertz, 1e-3);
      EXPECT_NEAR(m["v_AN" + statistic], 230 * form, 0.023);
      EXPECT_NEAR(m["v_BN" + statistic], 345 * form, 0.023);
      EXPECT_NEAR(m["v_CN" + statistic], 23 * form, 0.023);
      EXPECT_NEAR(m["v_AN_harm_5" + statistic], 18.4, 0.092);
      EXPECT_NEAR(m["v_AN_harm_50" + statistic], 2.3, 0.0115);
      EXPECT_NEAR(m["v_AN_harm_4" + statistic], 0, 0.0115);
    }
    EXPECT_NEAR(m["v_NG_avg"], 9.2 * form, 0.023);
    EXPECT_NEAR(m["v_AN_THD_avg"], 10, 0.01);  // Order 50 lies beyond the 40 of THD
    EXPECT_NEAR(m["v_AB_harm_1_avg"], std::sqrt(230 * 230 + 345 * 345 + 230 * 345), 0.023);
    EXPECT_NEAR(m["v_AB_harm_3_avg"], 0.06 * (345 - 230), 0.023);  // The third is in phase on both
    EXPECT_NEAR(m["a_AN_avg"], 50 * std::sqrt(1.04), 0.005);
    EXPECT_NEAR(m["a_AN_THD_avg"], 20, 0.02);
    // The current's fifth is at 5 * -30 + 90 degrees.
    const double per_volt = 50 * (std::cos(30 * kDegree) + 0.08 * 0.2 * std::cos(60 * kDegree));
    EXPECT_NEAR(m["p_AN_avg"], 230 * per_volt, 2);
    EXPECT_NEAR(m["p_TOTAL_avg"], 598 * per_volt, 5);
    EXPECT_NEAR(m["q_TOTAL_avg"], 598 * 50 * std::sin(30 * kDegree), 3);
  }
}

TEST(Measurement, PowerHasItsSignsInAllFourQuadrants) {
  for (const int lag : {30, 120, -120, -30}) {
    const Measured m(fmt::format(R"({{"duration_s": 0.5, "current": {{"angle_deg": {}}}}})", -lag));
    EXPECT_NEAR(m["p_BN_avg"], 23000 * std::cos(lag * kDegree), 2);
    EXPECT_NEAR(m["q_BN_avg"], 23000 * std::sin(lag * kDegree), 2);
  }
}

TEST(Measurement, ASubgroupHoldsTheNeighbouringBinsAndNoOthers) {
  const Measured m(R"({"duration_s": 2, "voltage": {"harmonics": [
    {"order": 7, "percent": 3}, {"order": 7.1, "percent": 4}, {"order": 9.2, "percent": 5}]}})");
  EXPECT_NEAR(m["v_AN_harm_7_avg"], 0.05 * 230, 0.05);
  EXPECT_NEAR(m["v_AN_harm_9_avg"], 0, 0.0115);
}

TEST(Measurement, WithoutANeutralThereAreOnlyLineVoltagesAndTotalPower) {
  const Measured m(R"({"duration_s": 0.5, "wiring": "3-wire", "nominal_voltage": 20000})");
  EXPECT_NEAR(m["v_CA_avg"], 20000, 2);
  EXPECT_NEAR(m["p_TOTAL_avg"], std::numbers::sqrt3 * 20000 * 100, 400);
  EXPECT_TRUE(std::isnan(m["v_AN_avg"]));
  EXPECT_TRUE(std::isnan(m["p_AN_avg"]));
  EXPECT_TRUE(m.events.empty());
}

TEST(Measurement, CalibrationReachesTheValues) {
  Config config;
  config.gains[1] = 1.02;
  config.offsets[4] = -320;
  const Measured m(R"({"duration_s": 0.5})", config);
  EXPECT_NEAR(m["v_BN_avg"], 234.6, 0.023);
  EXPECT_NEAR(m["a_AN_harm_0_avg"], 1, 0.001);
}

TEST(Measurement, ADeadGridHasNoFrequencyAndNoDistortion) {
  const Measured m(R"({"duration_s": 1, "voltage": {"percent": 0, "noise_percent": 0.05}})");
  EXPECT_TRUE(std::isnan(m["freq_avg"]));
  EXPECT_TRUE(std::isnan(m["v_AN_THD_avg"]));
  EXPECT_NEAR(m["v_AN_avg"], 0.115, 0.003);
}

TEST(Aggregation, ReportsCompleteIntervalsOnTheTickAndFlagsTheDisturbedOne) {
  const Measured m(
      R"({"start": "2039-12-31T23:59:55Z", "duration_s": 1205, "frequency_hz": 50.125, "events": [
    {"at_s": 305, "duration_s": 150, "voltage": {"percent": 94}, "current": {"angle_deg": 180}},
    {"at_s": 900, "duration_s": 0.1, "voltage": {"percent": [100, 70, 100]}}]})");
  ASSERT_EQ(m.intervals.size(), 2);
  EXPECT_EQ(format_seconds(m.intervals[0].start), "2040-01-01T00:00:00Z");
  EXPECT_EQ(format_seconds(m.intervals[1].end), "2040-01-01T00:20:00Z");

  const std::vector<float>& first = m.intervals[0].values;
  EXPECT_NEAR(value_of(first, "v_AN_min"), 216.2, 0.023);
  EXPECT_NEAR(value_of(first, "v_AN_max"), 230, 0.023);
  EXPECT_NEAR(value_of(first, "v_AN_avg"), 230 * std::sqrt(0.75 + 0.25 * 0.94 * 0.94), 0.023);
  EXPECT_NEAR(value_of(first, "p_AN_avg"), 23000 * (0.75 - 0.25 * 0.94), 10);
  EXPECT_NEAR(value_of(first, "freq_avg"), 50.125, 1e-4);
  EXPECT_EQ(value_of(first, "flagged"), 0);
  EXPECT_EQ(value_of(m.intervals[1].values, "flagged"), 1);
}

TEST(Aggregation, AnEventThatLastsFlagsEveryIntervalItCovers) {
  const Measured m(
      R"({"start": "2026-01-01T00:09:59Z", "duration_s": 603, "events": [{"at_s": 0.5, "voltage": {"percent": 0}}]})");
  ASSERT_EQ(m.intervals.size(), 1);
  EXPECT_EQ(value_of(m.intervals[0].values, "flagged"), 1);
  EXPECT_EQ(value_of(m.intervals[0].values, "v_AN_max"), 0);
  EXPECT_EQ(m.reports,
            2 * (1 + 10 + 1));  // Dip and interruption: start, each minute, end of the signal
}

TEST(Aggregation, TheOverlappingWindowAndItsEventsBelongToTheOldInterval) {
  for (const auto& [event_at, old_is_flagged] : {std::pair(600'100ms, 1), {600'190ms, 0}}) {
    std::vector<Interval> intervals;
    Aggregator aggregator(Utc(), [&](const Interval& interval) { intervals.push_back(interval); });
    const auto add = [&](uint32_t interval, Duration start, double volts) {
      Window window;
      window.lanes[0].rms = volts;
      aggregator.add(interval, Utc(start), Utc(start + 200ms), &window);
    };
    add(0, 599'750ms, 30);
    add(0, 599'950ms, 40);
    add(1, 600'005ms, 100);
    aggregator.flag(Utc(event_at), Utc(event_at + 20ms));
    add(1, 600'205ms, 100);

    ASSERT_EQ(intervals.size(), 1);
    EXPECT_FLOAT_EQ(value_of(intervals[0].values, "v_AN_avg"), std::sqrt(1250.0F));
    EXPECT_EQ(value_of(intervals[0].values, "flagged"), old_is_flagged);
  }
}

}  // namespace
}  // namespace sagitta::test
