// Forty days of results, and some more that a wrong clock has dated.
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <sstream>

#include "host/analysis/report/assessment.hpp"
#include "host/runtime/retention.hpp"
#include "host/storage/store/chronology.hpp"
#include "host/storage/store/intervals.hpp"
#include "tests/support/measured.hpp"
#include "tests/support/temporary_folder.hpp"

namespace sagitta::test {
namespace {

using namespace std::chrono_literals;
using std::chrono::days;

class WrongDate : public testing::Test {
 protected:
  static constexpr Utc kBegin = std::chrono::sys_days(std::chrono::year(2026) / 1 / 1);
  static constexpr Utc kEnd = kBegin + days(40);

  WrongDate() { measure_for(kBegin, kEnd - kBegin); }

  void measure_for(Utc start, Duration length) {
    std::vector<Interval> intervals;
    for (Utc time = start; time < start + length; time += 10min) {
      intervals.push_back({time, time + 10min, {230}});
    }
    append_intervals(store_, intervals, std::vector{variable_index("v_AN_avg")});
  }

  // The earliest result from this time on that is left when there is no room at all.
  Utc oldest_kept(Utc from = kBegin) {
    Settings settings = parse_settings(JsonField::parse("{}", ""));
    settings.storage_bytes = 1;
    make_room(folder_, store_, settings);
    return first_start_from(store_, from).value_or(Utc::max());
  }

  // The end of the default report, and whether it says that something is left out.
  std::pair<std::string, bool> last_week(Utc now) {
    sagitta::Setup setup = play(R"({"duration_s": 1})").setup;
    setup.start = now;
    report::Order order;
    order.format = report::Format::kJson;
    order.measured_until = now;
    std::ostringstream text;
    pour(report::assess(store_, setup, order), text);
    return {nlohmann::json::parse(text.str())["end"],
            text.str().find("clock seems") != std::string::npos};
  }

 private:
  TemporaryFolder temporary_;
  DataFolder folder_{temporary_ / "data"};
  Database store_ = folder_.connect();
};

using testing::Pair;

TEST_F(WrongDate, TenMinutesTwentyYearsAheadChangeNothing) {
  const Utc wrong = kEnd + days(7305);
  measure_for(wrong, 10min);
  EXPECT_THAT(last_week(wrong + 10min), Pair("2026-02-10T00:00:00Z", true));
  EXPECT_EQ(oldest_kept(), kEnd - 10min - days(31));
  measure_for(kEnd + 10min, 1h);
  EXPECT_THAT(last_week(kEnd + 70min), Pair("2026-02-10T01:10:00Z", true));
}

TEST_F(WrongDate, DaysTwoMonthsAheadCountOnlyForTheirLengthAndNotOnceTheClockIsBack) {
  measure_for(kEnd + days(60), days(3));
  EXPECT_EQ(oldest_kept(), kEnd - 20min - days(28));
  measure_for(kEnd + days(3), 1h);
  EXPECT_THAT(last_week(kEnd + days(3) + 1h), Pair("2026-02-13T01:00:00Z", true));
}

TEST_F(WrongDate, APauseOfTwoMonthsIsNoWrongDate) {
  measure_for(kEnd + days(60), 1h);
  EXPECT_THAT(last_week(kEnd + days(60) + 1h), Pair("2026-04-11T01:00:00Z", false));
}

TEST_F(WrongDate, AClockThatStaysInThePastKeepsItsOwnLastMonth) {
  const Utc past = kBegin - days(9000);
  measure_for(past, days(35));
  EXPECT_EQ(oldest_kept(Utc::min()), past + days(4) - 10min);
  EXPECT_EQ(oldest_kept(), kEnd - 10min - days(31));
}

}  // namespace
}  // namespace sagitta::test
