#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "host/outputs/iec104/points.hpp"
#include "tests/support/iec104_replay.hpp"

namespace sagitta::iec104 {
namespace {

RC_GTEST_PROP(Iec104, AnswersAnyCommandInWholeFrames, ()) {
  const auto type = *rc::gen::element<char>(45, 100, 101, 102, 103, 107, 46, 0);
  const auto cause = *rc::gen::element<char>(5, 6, 8, 3);
  const auto address = *rc::gen::element(0, 11, 301, 1001, 999);
  const auto element = *rc::gen::container<std::string>(
      *rc::gen::element<size_t>(0, 1, 1, 7, 9, 240), rc::gen::arbitrary<char>());
  const std::string head{0,
                         0,
                         0,
                         0,
                         type,
                         1,
                         cause,
                         0,
                         1,
                         0,
                         static_cast<char>(address),
                         static_cast<char>(address >> 8),
                         0};
  const std::string written = test::replay_iec104(
      std::string{0x68, static_cast<char>(head.size() + element.size())} + head + element);
  size_t frames = 0;
  size_t at = 0;
  for (; at + 1 < written.size(); at += 2 + static_cast<uint8_t>(written[at + 1]), ++frames) {
    RC_ASSERT(written[at] == 0x68);
  }
  RC_ASSERT(at == written.size());
  RC_ASSERT(frames >= 3);  // STARTDT's confirmation, the end of initialisation, and an answer
}

TEST(Iec104, CountsWhatAFullJournalLoses) {
  Journal journal;
  for (size_t change = 0; change < Journal::kMostKept + 4; ++change) {
    journal.set(kAlarmPoint, change % 2 == 0, Utc());
  }
  EXPECT_EQ(journal.counts().waiting, Journal::kMostKept);
  EXPECT_EQ(journal.counts().lost, 5);  // With the end of initialisation
  EXPECT_EQ(journal.first_unacknowledged(), 5);
}

}  // namespace
}  // namespace sagitta::iec104
