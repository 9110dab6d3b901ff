#include <gmock/gmock.h>

#include <cmath>
#include <numbers>
#include <set>

#include "tests/support/measured.hpp"

namespace sagitta::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;

// Windows that are half inside read sqrt((1 + 0.36) / 2) = 82.5 %, which is still a dip.
TEST(Events, FiveCyclesAtSixtyPercentReadFiveAndAHalf) {
  const Measured m(
      R"({"duration_s": 2, "events": [{"at_s": 1, "duration_s": 0.1, "voltage": {"percent": [60, 100, 100]}}]})");
  ASSERT_EQ(m.events.size(), 1);
  const Event& dip = m.events[0];
  EXPECT_EQ(dip.type, "dip");
  EXPECT_NEAR(m.seconds(dip.start), 1.01, 5e-6);
  EXPECT_NEAR(m.seconds(dip.end), 1.12, 5e-6);
  EXPECT_NEAR(dip.magnitude, 60, 0.02);
  EXPECT_FALSE(dip.open);
  EXPECT_THAT(phases_of(dip), ElementsAre("AN"));
  EXPECT_THAT(dip.id, testing::MatchesRegex("[0-9a-f]{32}"));
}

TEST(Events, AnInterruptionNeedsAllPhasesAndLiesInsideItsDip) {
  const Measured m(R"({"duration_s": 2, "events": [
    {"at_s": 0.5, "duration_s": 0.7, "voltage": {"percent": [0, 100, 100]}},
    {"at_s": 0.6, "duration_s": 0.5, "voltage": {"percent": [0, 0, 100]}},
    {"at_s": 0.7, "duration_s": 0.3, "voltage": {"percent": 0}}]})");
  ASSERT_EQ(m.events.size(), 2);
  const Event& dip = m.events[0];
  const Event& interruption = m.events[1];
  EXPECT_NEAR(to_seconds(dip.end - dip.start), 0.7, 0.02);
  EXPECT_NEAR(to_seconds(dip.phases.at(1).end - dip.phases.at(1).start), 0.5, 0.02);
  EXPECT_EQ(interruption.type, "interruption");
  EXPECT_NEAR(m.seconds(interruption.start), 0.7 + 0.02, 0.01);
  EXPECT_NEAR(m.seconds(interruption.end), 1.0, 0.01);
  EXPECT_THAT(phases_of(interruption), ElementsAre("AN", "BN", "CN"));
}

TEST(Events, ADipEndsOnlyWhenAllPhasesArePastTheHysteresis) {
  const Measured m(R"({"duration_s": 2, "events": [
    {"at_s": 0.5, "duration_s": 0.6, "voltage": {"percent": [100, 91, 100]}},
    {"at_s": 0.6, "duration_s": 0.1, "voltage": {"percent": [50, 91, 100]}}]})");
  ASSERT_EQ(m.events.size(), 1);
  EXPECT_NEAR(m.seconds(m.events[0].end), 1.11, 0.011);
  EXPECT_THAT(phases_of(m.events[0]), ElementsAre("AN"));
}

TEST(Events, ADipAndASwellRunSideBySideAndMayStayOpen) {
  const Measured m(
      R"({"duration_s": 1, "events": [{"at_s": 0.5, "voltage": {"percent": [20, 200, 150]}}]})");
  ASSERT_EQ(m.events.size(), 2);
  for (const Event& event : m.events) {
    EXPECT_TRUE(event.open);
    EXPECT_NEAR(event.magnitude, event.type == "dip" ? 20 : 200, 0.02);
    EXPECT_NEAR(m.seconds(event.end), 0.995, 0.005);
    EXPECT_THAT(event.info, testing::Not(testing::Contains("data missing")));
  }
}

TEST(Events, OnThreeWiresTheLineVoltagesDecide) {
  const Measured m(
      R"({"duration_s": 1, "wiring": "3-wire", "events": [{"at_s": 0.5, "duration_s": 0.2, "voltage": {"percent": [0, 100, 100]}}]})");
  ASSERT_EQ(m.events.size(), 1);
  EXPECT_NEAR(m.events[0].magnitude, 100 * std::numbers::inv_sqrt3, 0.02);
  EXPECT_THAT(phases_of(m.events[0]), ElementsAre("AB", "CA"));
  EXPECT_EQ(m.waveforms.at(0).channels.at(1).code, "v_AB");
}

TEST(Events, ThresholdsAreSettings) {
  const std::string scenario =
      R"({"duration_s": 1, "events": [{"at_s": 0.5, "duration_s": 0.2, "voltage": {"percent": [93, 107, 100]}}]})";
  EXPECT_TRUE(Measured(scenario).events.empty());
  Config config;
  config.limits.dip.threshold = 95;
  config.limits.swell.threshold = 105;
  EXPECT_EQ(Measured(scenario, config).events.size(), 2);
}

TEST(Events, ASwellBeyondTheRangeSaysThatItClipped) {
  const Measured m(
      R"({"duration_s": 1, "events": [{"at_s": 0.5, "duration_s": 0.1, "voltage": {"percent": 400}}]})");
  EXPECT_THAT(m.events.at(0).info, ElementsAre("clipped"));
  EXPECT_TRUE(m.summary.clipped);
}

TEST(Waveforms, HoldTheSamplesAroundTheStart) {
  Config config;
  config.pre_trigger_ms = 60;
  config.waveform_ms = 200;
  const Measured m(
      R"({"duration_s": 2, "events": [{"at_s": 1, "duration_s": 0.1, "voltage": {"percent": 60}, "inputs": [3]}]})",
      config);
  ASSERT_EQ(m.waveforms.size(), 1);
  const Waveform& waveform = m.waveforms[0];
  EXPECT_EQ(waveform.id, m.events.at(0).waveform_id);
  EXPECT_NEAR(to_seconds(m.events[0].start - waveform.start), 0.06013, 0.00013);
  EXPECT_GE(waveform.period * waveform.size(), 200ms);

  const Waveform::Channel& channel = waveform.channels.at(1);
  ASSERT_EQ(channel.code, "v_BN");
  for (size_t index = 0; index < waveform.size(); ++index) {
    const double time = m.seconds(waveform.start + waveform.period * static_cast<int64_t>(index));
    const bool inside = time > 1 - 8e-6 && time < 1.1 - 8e-6;
    const double exact = (inside ? 138 : 230) * std::numbers::sqrt2 *
                         std::sin(2 * std::numbers::pi * (50 * time - 1 / 3.0));
    ASSERT_NEAR(channel.counts[index] * channel.scale, exact, 0.005) << time;
    if (std::abs(time - 1) > 256e-6 && std::abs(time - 1.1) > 256e-6) {
      ASSERT_EQ(waveform.inputs[index], inside ? 4 : 0);
    }
  }
}

TEST(Waveforms, KeepTheirLengthAtBothEndsOfTheSignal) {
  const Measured m(
      R"({"duration_s": 2, "events": [{"at_s": 0.04, "duration_s": 0.04, "voltage": {"percent": 60}},
                                                    {"at_s": 1.96, "voltage": {"percent": 60}}]})");
  ASSERT_EQ(m.waveforms.size(), 2);
  for (const Waveform& waveform : m.waveforms) {
    EXPECT_GE(waveform.period * waveform.size(), 500ms);
    EXPECT_THAT(waveform.channels[0].counts, testing::Each(testing::Ne(Waveform::kMissing)));
  }
}

TEST(Waveforms, OnlyAnEventThatOutlastsItsFirstGetsOneOfItsEnd) {
  const Measured m(
      R"({"duration_s": 4, "events": [{"at_s": 0.5, "duration_s": 0.3, "voltage": {"percent": 60}},
                                      {"at_s": 2, "duration_s": 0.86, "voltage": {"percent": 60}}]})");
  ASSERT_EQ(m.end_waveforms.size(), 1);
  const Waveform& waveform = m.end_waveforms[0];
  EXPECT_LT(m.seconds(waveform.start), 2.86 - 0.04);
  EXPECT_GT(m.seconds(waveform.start + waveform.period * waveform.size()), 2.86 + 0.3);
}

// Outputs that act at once must never tell of an event that the store will not have.
TEST(Events, TheEarlyEdgesAreThoseOfTheStoredEvents) {
  using Edge = std::tuple<std::string, Utc, Utc>;
  struct Edges final : Listener {
    bool wants_edges() const override { return true; }
    void on_interval(const Interval& /*interval*/) override {}
    void on_loss(const Loss& /*loss*/) override {}
    void on_edge(const Event& event) override { note(early, event); }
    void on_event(const Event& event, const Waveform* /*waveform*/) override {
      note(stored, event);
    }
    static void note(std::set<Edge>& edges, const Event& event) {
      if (!event.open) {
        edges.emplace(event.type, event.start, event.end);
      }
    }
    std::set<Edge> early;
    std::set<Edge> stored;
  } edges;
  const Signal signal = play(
      R"({"duration_s": 4, "events": [{"at_s": 1, "duration_s": 0.1, "voltage": {"percent": [60, 115, 100]}},
                                      {"at_s": 2, "duration_s": 0.7, "voltage": {"percent": 1}}]})",
      {});
  measure(*native::make_native_fabric(*signal.source), signal.setup, edges);
  EXPECT_EQ(edges.stored.size(), 4);
  EXPECT_EQ(edges.early, edges.stored);
}

TEST(Waveforms, EveryEventOfAStormGetsItsOwn) {
  const Measured m(
      R"({"duration_s": 4.5, "events": [{"at_s": 0.5, "duration_s": 0.03, "every_s": 0.1, "voltage": {"percent": 50}}]})");
  EXPECT_EQ(m.events.size(), 40);
  EXPECT_EQ(m.waveforms.size(), 40);
}

TEST(Losses, AFullRingIsReportedAndFlagsTheResults) {
  const Signal signal = play(R"({"duration_s": 2})");
  const auto fabric = native::make_native_fabric(*signal.source);
  fabric->write(abi::kRegRingSlots.offset(abi::kRingHalfCycle), 20);
  const Measured m(*fabric, signal.setup);
  EXPECT_THAT(m.losses.at(0).cause, testing::HasSubstr("half_cycle records were lost"));
  EXPECT_EQ(m["flagged"], 1);
  EXPECT_TRUE(m.events.empty());
}

}  // namespace
}  // namespace sagitta::test
