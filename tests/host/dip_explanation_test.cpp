#include <fmt/core.h>
#include <gmock/gmock.h>

#include <complex>

#include "tests/support/measured.hpp"
#include "tests/support/network_models.hpp"

namespace sagitta::test {
namespace {

using testing::Contains;
using testing::ElementsAre;

std::vector<std::string> labels_of(const Measured& measured) {
  return measured.all("dip").at(0).info;
}

Signal without_currents(Signal signal) {
  for (uint32_t lane = abi::kLaneI1; lane <= abi::kLaneI3; ++lane) {
    signal.setup.front_end.connected.reset(lane);
  }
  return signal;
}

// The fault goes out at either crest, or short of one.
TEST(Validity, ADipThatOnlySaturatedTransformersShowIsFalse) {
  for (const double capacitance : {30, 100, 300}) {
    for (const double clearing : {0.605, 0.615, 0.603}) {
      const Measured m(play(saturating_transformers(0.505, clearing, capacitance), 1.5));
      ASSERT_EQ(m.all("dip").size(), 1);
      EXPECT_GT(m.seconds(m.all("dip")[0].start), clearing);  // The earth fault itself is no dip
      EXPECT_THAT(labels_of(m), Contains("RSE bad"));
    }
  }
}

TEST(Validity, ASaturationTooShortToJudgeIsUnknown) {
  EXPECT_THAT(labels_of(Measured(play(saturating_transformers(0.505, 0.605, 3), 1.5))),
              Contains("RSE unknown"));
}

TEST(Validity, TheRuleIsSettable) {
  const auto labels = [](const char* config) {
    return labels_of(
        Measured(play(saturating_transformers(0.505, 0.605, 30), 1.5, config_of(config))));
  };
  EXPECT_THAT(labels(R"({"saturation cycles": 6})"), Contains("RSE unknown"));
  EXPECT_THAT(labels(R"({"saturation second harmonic": 90})"), Contains("RSE good"));
  EXPECT_THAT(labels(R"({"saturation zero sequence": 200})"), Contains("RSE good"));
}

TEST(Validity, TransformerInrushIsARealDipFromDownstreamDespiteItsSecondHarmonic) {
  for (const double closing : {0.5, 0.503, 0.51, 0.517}) {
    EXPECT_THAT(labels_of(Measured(play(transformer_inrush(closing), 1.5))),
                ElementsAre("RSE good", "MV origin", "downstream"));
    const Config by_harmonic_alone = config_of(R"({"saturation zero sequence": 0})");
    EXPECT_THAT(labels_of(Measured(
                    without_currents(play(transformer_inrush(closing), 1.5, by_harmonic_alone)))),
                testing::Not(Contains("RSE good")));
  }
}

TEST(Cause, TransformerInrushIsNamedAndSaturatedVoltageTransformersAreNoFault) {
  const auto cause_in = [](const Signal& signal) {
    return Measured(signal).all("dip").at(0).explanation.value_or(Explanation{"none"}).cause;
  };
  for (const double closing : {0.5, 0.503, 0.51, 0.517}) {
    EXPECT_EQ(cause_in(play(transformer_inrush(closing), 1.5)), "transformer energising");
    EXPECT_EQ(cause_in(without_currents(play(transformer_inrush(closing), 1.5))),
              "transformer energising");
  }
  for (const double capacitance : {3, 30, 300}) {
    EXPECT_EQ(cause_in(play(saturating_transformers(0.505, 0.605, capacitance), 1.5)), "unknown");
  }
}

TEST(Validity, WithoutTheVoltagesToEarthASecondHarmonicCannotBeExplained) {
  Signal signal = without_currents(play(transformer_inrush(0.503), 1.5));
  signal.setup.front_end.sees_earth = false;
  EXPECT_THAT(labels_of(Measured(signal)), Contains("RSE unknown"));
}

TEST(Validity, ADipThatIsStillOpenIsJudgedOnItsFirstCycles) {
  const Measured m(
      R"({"duration_s": 2, "events": [{"at_s": 0.5, "voltage": {"percent": [10, 100, 100]}}]})");
  EXPECT_THAT(labels_of(m), Contains("RSE good"));
}

TEST(Validity, TheEdgesOfAnEarthFaultAreNoSaturation) {
  for (int step = 0; step < 10; ++step) {
    const Measured m(fmt::format(
        R"({{"duration_s": 1, "events": [{{"at_s": {}, "duration_s": {}, "voltage": {{"percent": [10, 100, 100]}}}}]}})",
        0.5 + 0.0011 * step, 0.06 + 0.0023 * step));
    EXPECT_THAT(labels_of(m), Contains("RSE good")) << step;
  }
}

// A source behind an impedance feeds a load. A fault lies beside the load, or lowers the source.
std::string fault_scenario(bool downstream, std::complex<double> load, double cycles,
                           double nominal = 230) {
  const std::complex<double> source_impedance = std::polar(0.05, 1.3);
  const auto state = [&](double source, std::complex<double> admittance) {
    const auto voltage = source / (1.0 + source_impedance * admittance);
    const auto wave = [](std::complex<double> value) {
      return fmt::format(R"({{"percent": {}, "angle_deg": {}}})", std::abs(value),
                         std::arg(value) * 180 / std::numbers::pi);
    };
    return fmt::format(R"("voltage": {}, "current": {})", wave(100.0 * voltage),
                       wave(20.0 * voltage * admittance));
  };
  return fmt::format(
      R"({{"duration_s": 1.2, "nominal_voltage": {}, "frequency_hz": 49.8, {}, "events": [{{"at_s": 0.6, "duration_s": {}, {}}}]}})",
      nominal, state(1, load), cycles / 49.8,
      downstream ? state(1, load + std::polar(9.0, -0.9)) : state(0.6, load));
}

TEST(Direction, FollowsTheFaultWhateverTheLoadAndTheLength) {
  using Load = std::complex<double>;
  for (const Load load :
       {Load(1, -0.4), Load(0.3, 0.5), Load(-1, 0.2)}) {  // The last one generates
    for (const double cycles : {1, 6}) {
      SCOPED_TRACE(testing::Message() << load << ", " << cycles);
      EXPECT_THAT(labels_of(Measured(fault_scenario(true, load, cycles))), Contains("downstream"));
      EXPECT_THAT(labels_of(Measured(fault_scenario(false, load, cycles))), Contains("upstream"));
    }
  }
}

TEST(Direction, GivesTheOriginByTheVoltageLevel) {
  const auto labels = [](bool downstream, double nominal, const char* config = "{}") {
    return labels_of(Measured(fault_scenario(downstream, 1, 5, nominal), config_of(config)));
  };
  EXPECT_THAT(labels(true, 230), Contains("LV origin"));
  EXPECT_THAT(labels(false, 230), Contains("MV origin"));
  EXPECT_THAT(labels(false, 11547), Contains("HV origin"));
  EXPECT_THAT(labels(true, 86603), Contains("HV origin"));
  EXPECT_THAT(labels(false, 230000), Contains("EHV origin"));
  EXPECT_THAT(labels(false, 57.7), ElementsAre("RSE good", "upstream"));  // A secondary voltage
  EXPECT_THAT(labels(false, 57.7, R"({"voltage level": "HV"})"), Contains("EHV origin"));
}

TEST(Direction, IsNotGuessedWithoutCurrent) {
  const Measured m(
      R"({"duration_s": 1, "current": {"percent": 0}, "events": [{"at_s": 0.5, "duration_s": 0.1, "voltage": {"percent": 50}}]})");
  EXPECT_THAT(labels_of(m), ElementsAre("RSE good"));
}

}  // namespace
}  // namespace sagitta::test
