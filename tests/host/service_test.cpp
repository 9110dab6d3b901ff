// What looks after a running instrument: its schedule, its room and its queue.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <fstream>
#include <future>
#include <set>

#include "host/base/files.hpp"
#include "host/base/json.hpp"
#include "host/measure/quantities/catalogue.hpp"
#include "host/outputs/push/deliveries.hpp"
#include "host/outputs/push/schedule.hpp"
#include "host/runtime/configurator.hpp"
#include "host/runtime/retention.hpp"
#include "host/storage/archivist.hpp"
#include "host/storage/result_queue.hpp"
#include "host/storage/store/chronology.hpp"
#include "host/storage/store/deletion.hpp"
#include "host/storage/store/events.hpp"
#include "host/storage/store/intervals.hpp"
#include "tests/support/error_of.hpp"
#include "tests/support/temporary_folder.hpp"
#include "tests/support/utc_of.hpp"

namespace sagitta::test {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using std::chrono::days;
using testing::ElementsAre;
using testing::HasSubstr;

TEST(TimeZone, FollowsDaylightSavingUnlessItIsOffAlsoAfter2038) {
  const TimeZone rome{"Europe/Rome"};
  EXPECT_EQ(rome.format(utc_of("2026-03-29T00:59:59.999Z")), "2026-03-29T01:59:59.999+01:00");
  EXPECT_EQ(rome.format(utc_of("2026-03-29T01:00:00Z")), "2026-03-29T03:00:00.000+02:00");
  EXPECT_EQ(rome.offset_at(utc_of("2050-07-01")), 2h);
  EXPECT_EQ((TimeZone{"Europe/Rome", false}.offset_at(utc_of("2026-07-01"))), 1h);
  EXPECT_EQ((TimeZone{"Australia/Sydney", false}.offset_at(utc_of("2026-01-01"))), 10h);
  EXPECT_EQ(TimeZone{"America/St_Johns"}.format(utc_of("2026-01-01")),
            "2025-12-31T20:30:00.000-03:30");
  for (const char* name : {"", "Mars/Olympus", "/etc/localtime", "../zoneinfo/UTC"}) {
    EXPECT_FALSE(TimeZone{name}.exists()) << name;
  }
}

std::vector<Utc> rounds_of(PushSchedule schedule, Utc from, Duration length, Duration step = 30s) {
  std::vector<Utc> rounds;
  for (Utc now = from; now < from + length; now += step) {
    if (schedule.is_due(now)) {
      rounds.push_back(now);
    }
  }
  return rounds;
}

Centre centre_at(std::chrono::minutes time, int delay_min = 0) {
  Centre centre;
  centre.times = {time};
  centre.delay_min = delay_min;
  return centre;
}

TEST(PushSchedule, ComesOnceADayInLocalTimeThroughBothChangesOfTheClocks) {
  const auto rounds = [](const char* first_day) {
    return rounds_of({centre_at(150min), {"Europe/Rome"}, utc_of(first_day), 1}, utc_of(first_day),
                     72h - 1h);
  };
  EXPECT_THAT(rounds("2026-03-28"),
              ElementsAre(utc_of("2026-03-28T01:30:30"), utc_of("2026-03-29T01:30:30"),
                          utc_of("2026-03-30T00:30:30")));
  EXPECT_THAT(rounds("2026-10-24"),
              ElementsAre(utc_of("2026-10-24T00:30:30"), utc_of("2026-10-25T01:30:30"),
                          utc_of("2026-10-26T01:30:30")));
}

TEST(PushSchedule, SpreadsItsRoundsOverTheDelay) {
  const Utc start = utc_of("2026-01-01");
  const std::vector<Utc> rounds = rounds_of({centre_at(2h, 30), {}, start, 7}, start, days(100));
  ASSERT_EQ(rounds.size(), 100);
  std::set<Duration> delays;
  for (const Utc round : rounds) {
    delays.insert(round - floor_to(round, 24h) - 2h - 30s);
  }
  EXPECT_TRUE(*delays.begin() >= 0s && *delays.begin() < 3min);
  EXPECT_TRUE(*delays.rbegin() > 27min && *delays.rbegin() <= 30min);
}

TEST(PushSchedule, MakesUpOnceForRoundsThatWereMissedAndSurvivesAClockFromTheFuture) {
  const Utc now = utc_of("2026-01-05T12:00");
  EXPECT_THAT(rounds_of({centre_at(2h), {}, utc_of("2026-01-01"), 1}, now, 24h),
              ElementsAre(now + 30s, utc_of("2026-01-06T02:00:30")));
  EXPECT_THAT(rounds_of({centre_at(2h), {}, utc_of("2040-01-01"), 1}, now, 24h),
              ElementsAre(utc_of("2026-01-06T02:00:30")));
}

// Sixty days, each with two intervals, an event and a file of 1 MB.
class Retention : public testing::Test {
 protected:
  static constexpr Utc kFirst = std::chrono::sys_days(std::chrono::year(2026) / 1 / 1);

  Retention() {
    fs::create_directory(folder.path() / "rec");
    Transaction transaction(store);
    for (int day = 0; day < 60; ++day) {
      const Utc time = kFirst + days(day) + 12h;
      const std::vector<float> values(variable_codes().size());
      save_interval(store, {time, time + 10min, values}, variables_of(Period::k10Minutes));
      save_interval(store, {time, time + 10s, values, Period::k10Seconds},
                    variables_of(Period::k10Seconds));
      Event event;
      event.id = std::to_string(day);
      event.start = event.end = time;
      save_event(store, event);
      std::ofstream(file_of(day)).flush();
      fs::resize_file(file_of(day), 1'000'000);
    }
    transaction.commit();
    store.run("PRAGMA wal_checkpoint(TRUNCATE)");
  }

  fs::path file_of(int day) const {
    return folder.path() / "rec" /
           ("Z_" + format_compact(kFirst + days(day) + 12h) + "_000000.pqd");
  }

  double share_after_making_room(double megabytes) {
    settings.storage_bytes = 1e6 * megabytes;
    return make_room(folder, store, settings).share();
  }

  int64_t first_day() {
    return (first_start_from(store, Utc::min()).value_or(Utc()) - kFirst) / days(1);
  }

  TemporaryFolder temporary;
  DataFolder folder{temporary / "data"};
  Database store = folder.connect();
  Settings settings = parse_settings(JsonField::parse("{}", ""));
};

TEST_F(Retention, DeletesNothingWhileThereIsRoomAndThenTheOldestOfEverything) {
  EXPECT_LT(share_after_making_room(70), 0.9);
  EXPECT_EQ(first_day(), 0);
  EXPECT_NEAR(share_after_making_room(55), 0.84, 0.011);
  const auto first = static_cast<int>(first_day());
  EXPECT_FALSE(fs::exists(file_of(first - 1)));
  EXPECT_TRUE(fs::exists(file_of(first)));
  EXPECT_EQ(load_intervals(store, {}, {}, 99).size(), 60 - first);
  EXPECT_TRUE(load_event(store, std::to_string(first)));
  const std::vector<LogEntry> entries = Logbook(store).read(Utc::min(), Utc::max(), 0, 9);
  ASSERT_EQ(entries.size(), 1);
  EXPECT_THAT(entries[0].effect,
              HasSubstr(fmt::format("{0} files, {1} intervals, {0} events", first, 2 * first)));
}

TEST_F(Retention, KeepsThirtyOneDaysHoweverSmallTheQuota) {
  EXPECT_GT(share_after_making_room(1), 1);
  EXPECT_EQ(first_day(), 59 - 31);
  EXPECT_TRUE(fs::exists(file_of(59 - 30)));
}

TEST_F(Retention, KeepsAFileThatACentreHasNotConfirmed) {
  settings = parse_settings(JsonField::parse(
      R"({"push centres": [{"name": "centre", "url": "https://centre.example/in/"}]})", ""));
  mark_confirmed(store, settings.of<PushSettings>().centres[0], file_of(1).filename().string());
  share_after_making_room(1);
  EXPECT_TRUE(fs::exists(file_of(0)));
  EXPECT_FALSE(fs::exists(file_of(1)));
}

TEST(ResultQueue, MeasurementGoesOnWhileTheStoreIsHeldAndNothingIsLost) {
  const TemporaryFolder temporary;
  const DataFolder folder(temporary / "data");
  Database store = folder.connect();
  Archivist archivist(store);
  std::promise<void> release;
  {
    ResultQueue queue(archivist);
    queue.on_start({});
    queue.post([&] { release.get_future().wait(); });
    for (Utc time; time < Utc(10min); time += 3s) {
      queue.on_interval(
          {time, time + 3s, std::vector<float>(variable_codes().size()), Period::k150Cycles});
    }
    queue.on_end();
    release.set_value();
  }
  EXPECT_EQ(load_intervals(store, {.period = Period::k150Cycles}, {}, 999).size(), 200);
}

}  // namespace
}  // namespace sagitta::test
