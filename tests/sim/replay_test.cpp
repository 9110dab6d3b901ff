#include <gtest/gtest.h>

#include <numbers>

#include "sim/replay/channel_names.hpp"
#include "sim/replay/survey.hpp"

namespace sagitta::sim {
namespace {

std::string phase_of(const char* name, const char* phase_field = "", const char* unit = "kV") {
  const ChannelMeaning meaning = meaning_of({.name = name, .phase = phase_field, .unit = unit});
  constexpr std::array kNames{"A", "B", "C", "AB", "BC", "CA"};
  return meaning.phase ? kNames.at(*meaning.phase + (meaning.line_to_line ? 3 : 0)) : "none";
}

TEST(ChannelNames, GiveThePhaseInRecordersSpellings) {
  for (const char* name : {"UB", "Vb", "LINE ULB", "J2 -VB", "F6-VB", "6-Ub", "Ub1", "U2", "UL2",
                           "U L2-N", "HV Bus VS", "VBN", "v_BN", "VB-G", "Voltage B",
                           "Phase B Voltage", "Uв", "220kV母线I_Ub", "Bus A VB"}) {
    EXPECT_EQ(phase_of(name), "B") << name;
  }
  for (const char* name : {"UCA", "U31", "U13", "VC-A", "UL3L1", "UL3-L1", "v_CA", "VTR"}) {
    EXPECT_EQ(phase_of(name), "CA") << name;
  }
  for (const char* name :
       {"3U0", "UN", "U4", "Vo", "VX", "Battery", "Estação", "Fábrica Bé", "UO D", ""}) {
    EXPECT_EQ(phase_of(name), "none") << name;
  }
  EXPECT_EQ(phase_of("Feeder 7", "C"), "C");
  EXPECT_EQ(phase_of("I1", "7", "A"), "A");
  EXPECT_EQ(phase_of("U1 bus", "C"), "C");
  EXPECT_EQ(phase_of("Uab", "A"), "AB");
}

TEST(NominalVoltage, IsTheStandardLevelThatTheGridRunsAt) {
  const auto line = [](double level, int hertz) {
    return std::numbers::sqrt3 *
           guess_nominal_voltage(level / std::numbers::sqrt3, Wiring::kFourWire, hertz);
  };
  EXPECT_NEAR(line(292e3, 50), 275e3, 1);
  EXPECT_NEAR(line(235e3, 50), 220e3, 1);
  EXPECT_NEAR(line(96e3, 50), 110e3, 1);
  EXPECT_NEAR(line(230e3, 60), 230e3, 1);
  EXPECT_NEAR(line(14.1e3, 60), 13.8e3, 1);
  EXPECT_NEAR(guess_nominal_voltage(224, Wiring::kFourWire, 50), 230, 1e-9);
  EXPECT_NEAR(guess_nominal_voltage(123, Wiring::kSinglePhase, 60), 120, 1e-9);
  EXPECT_EQ(guess_nominal_voltage(405, Wiring::kThreeWire, 50), 400);
  EXPECT_EQ(guess_nominal_voltage(210, Wiring::kThreeWire, 60), 208);
  EXPECT_NEAR(guess_nominal_voltage(7.0712, Wiring::kFourWire, 50), 7.07, 1e-9);
}

}  // namespace
}  // namespace sagitta::sim
