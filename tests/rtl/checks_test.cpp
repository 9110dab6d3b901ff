// The assertions of rtl/checks: each one fires at the breach that it is there for.
#include <Vsagitta_axi_check.h>
#include <Vsagitta_ring_check.h>
#include <gmock/gmock.h>

#include <functional>
#include <string>
#include <vector>

namespace sagitta::test {
namespace {

// What is done to the pins before each clock, from the one that ends the reset.
template <typename Check>
using Script = std::vector<std::function<void(Check&)>>;

template <typename Check>
std::string complaints_about(const Script<Check>& script) {
  VerilatedContext context;
  context.threads(1);
  context.assertOn(true);
  context.fatalOnError(false);
  Check check(&context);
  const auto clock = [&check] {
    for (const uint8_t level : {0, 1}) {
      check.clk_i = level;
      check.eval();
    }
  };
  testing::internal::CaptureStdout();
  clock();
  check.rst_ni = 1;
  for (const auto& step : script) {
    step(check);
    clock();
  }
  Verilated::threadContextp(Verilated::defaultContextp());
  const std::string printed = testing::internal::GetCapturedStdout();
  return context.gotError() ? printed : "";
}

using Axi = Vsagitta_axi_check;
using testing::HasSubstr;

void idle(Axi& /*pins*/) {}

void offer_address(Axi& pins) {
  pins.m_axi_awvalid = 1;
  pins.m_axi_awaddr = 4096 - 8;
  pins.m_axi_awlen = 1;
}

void pass_first_word(Axi& pins) {
  pins.m_axi_awready = pins.m_axi_wvalid = pins.m_axi_wready = 1;
}

void pass_last_word(Axi& pins) {
  pins.m_axi_awvalid = 0;
  pins.m_axi_wlast = 1;
}

TEST(Checks, ABurstUpToTheEndOfAPageIsAllowed) {
  EXPECT_EQ(complaints_about<Axi>({idle, offer_address, idle, pass_first_word, pass_last_word}),
            "");
}

TEST(Checks, EachBreachOfAxiIsNamed) {
  const std::vector<std::pair<std::string, std::function<void(Axi&)>>> breaches{
      {"withdrawn",
       [](Axi& pins) {
         pins.m_axi_awvalid = 0;
       }},
      {"changed",
       [](Axi& pins) {
         pins.m_axi_awaddr = 0;
       }},
      {"without a request",
       [](Axi& pins) {
         pins.s_axi_bvalid = 1;
       }},
      {"without a request",
       [](Axi& pins) {
         pins.s_axi_rvalid = 1;
       }},
      {"WLAST",
       [](Axi& pins) {
         pins.m_axi_wvalid = pins.m_axi_wlast = 1;
       }},
      {"4 KiB page",
       [](Axi& pins) {
         pins.m_axi_awlen = 2;
       }},
      {"misaligned", [](Axi& pins) {
         pins.m_axi_awaddr = 2;
       }}};
  for (const auto& [words, breach] : breaches) {
    EXPECT_THAT(complaints_about<Axi>({idle, offer_address, breach}), HasSubstr(words));
  }
  EXPECT_THAT(complaints_about<Axi>({offer_address}), HasSubstr("valid in reset"));
}

// A ring of four records of 16 words.
TEST(Checks, ABurstMustStayInTheFreeSlotsOfItsRing) {
  const auto complaints = [](int first_word, uint32_t held_records) {
    return complaints_about<Vsagitta_ring_check>({[=](Vsagitta_ring_check& pins) {
      pins.base_i = 4096;
      pins.slots_i = 4;
      pins.consumed_i = UINT32_MAX;
      pins.produced_o = pins.consumed_i + held_records;
      pins.burst_address_o = pins.base_i + 4 * first_word;
      pins.burst_words_o = 16;
      pins.burst_ready_i = 1;
    }});
  };
  EXPECT_EQ(complaints(48, 3), "");
  EXPECT_THAT(complaints(49, 3), HasSubstr("leaves its ring"));
  EXPECT_THAT(complaints(-32, 3), HasSubstr("leaves its ring"));
  EXPECT_THAT(complaints(-1, 3), HasSubstr("leaves its ring"));
  EXPECT_THAT(complaints(48, 4), HasSubstr("still holds"));
}

}  // namespace
}  // namespace sagitta::test
