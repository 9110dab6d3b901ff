#include <gmock/gmock.h>
#include <nlohmann/json.hpp>
#include <rapidcheck/gtest.h>

#include "host/base/text.hpp"
#include "host/storage/archivist.hpp"
#include "host/storage/query/periodic.hpp"
#include "host/storage/store/events.hpp"
#include "host/storage/store/intervals.hpp"
#include "host/storage/store/schema.hpp"
#include "host/storage/store/waveforms.hpp"
#include "tests/support/measured.hpp"

namespace sagitta::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;

std::string text_of(const TextSource& source) {
  std::string text;
  while (source(text)) {
  }
  return text;
}

std::vector<std::string> kinds_in(Logbook logbook) {
  std::vector<std::string> kinds;
  for (const LogEntry& entry : logbook.read(Utc::min(), Utc::max(), 0, 100)) {
    kinds.push_back(entry.kind);
  }
  return kinds;
}

Event event_at(Duration start, Duration end, bool open = false) {
  const Utc time(start);
  return {make_id("dip", time),           "dip", time, Utc(end), open, 42.5, 230,
          {{"BN", time, Utc(end), 42.5}}, {},    "",   {},       {}};
}

RC_GTEST_PROP(Store, AWaveformComesBackBitForBit, ()) {
  Waveform waveform{
      "id", Utc(1s), Utc(2s), 16us, 60, {}, *rc::gen::nonEmpty<std::vector<int32_t>>()};
  waveform.channels.push_back(
      {"v_AN", "V", 0.1, {waveform.inputs.rbegin(), waveform.inputs.rend()}});
  waveform.channels[0].counts[0] = Waveform::kMissing;
  Database store = open_store("");
  save_waveform(store, waveform);
  const Waveform loaded = load_waveform(store, "id").value_or(Waveform());
  RC_ASSERT(loaded.inputs == waveform.inputs);
  RC_ASSERT(loaded.channels.at(0).counts == waveform.channels[0].counts);
  RC_ASSERT(loaded.trigger == waveform.trigger);
}

TEST(Store, EachPrivateStoreBeginsEmptyAndKeepsItsConstraints) {
  for (int turn = 0; turn < 3; ++turn) {
    Database store = open_store("");
    EXPECT_FALSE(store.query("SELECT * FROM events").step());
    save_event(store, event_at(10s, 11s));
    EXPECT_TRUE(store.query("SELECT * FROM event_phases").step());
    store.run("DELETE FROM events");
    EXPECT_FALSE(store.query("SELECT * FROM event_phases").step());
  }
}

TEST(Store, EventsAreFoundByOverlapAndReplacedById) {
  Database store = open_store("");
  save_event(store, event_at(10s, 11s, true));
  save_event(store, event_at(10s, 20s));
  save_event(store, event_at(30s, 31s));
  save_event(store, event_at(40s, 41s, true));
  const auto starts = [&](Duration from, Duration to) {
    std::vector<double> found;
    for (EventCursor cursor(store, Utc(from), Utc(to)); const auto event = cursor.next();) {
      found.push_back(to_seconds(event->phases.at(0).start.time_since_epoch()));
    }
    return found;
  };
  EXPECT_THAT(starts(15s, 30s), ElementsAre(10, 30));
  EXPECT_THAT(starts(21s, 29s), ElementsAre());
  EXPECT_THAT(starts(50s, 60s), ElementsAre(40));
  EXPECT_EQ(close_unfinished_events(store), 1);
  EXPECT_THAT(starts(50s, 60s), ElementsAre());
  EXPECT_THAT(EventCursor(store, Utc(40s), Utc(41s)).next().value_or(Event()).info,
              ElementsAre("unfinished"));
}

TEST(Store, RowsOfAnotherCatalogueKeepTheirMeaning) {
  Database store = open_store("");
  const std::array<float, 3> old{1, 2, 3};
  store.run("INSERT INTO layouts (id, codes) VALUES (7, 'retired_avg,freq_avg,v_AN_avg')");
  store.run(
      "INSERT INTO intervals (start, end, layout, floats, period) VALUES (0, ?, 7, ?, '10min')",
      Utc(600s), std::as_bytes(std::span<const float>(old)));
  const std::vector<size_t> variables{find_variable("v_AN_avg").value_or(0),
                                      find_variable("v_BN_avg").value_or(0)};
  EXPECT_EQ(text_of(periodic_table(store, {Utc(), Utc(600s)}, variables, TableFormat::kCsv)),
            "t1,t2,v_AN_avg,v_BN_avg\r\n1970-01-01T00:00:00Z,1970-01-01T00:10:00Z,3,\r\n");
}

TEST(Store, ATableLargerThanOneBatchHasEveryValueInItsPlace) {
  constexpr int kRows = 100;
  const size_t columns = variable_codes().size();
  Database store = open_store("");
  for (int row = 0; row < kRows + 2; ++row) {
    Interval interval{Utc(600s * row), Utc(600s * (row + 1)), std::vector<float>(columns)};
    std::iota(interval.values.begin(), interval.values.end(), 10000.0F * static_cast<float>(row));
    save_interval(store, interval, variables_of(interval.period));
  }
  const auto table = [&](TableFormat format) {
    return text_of(periodic_table(store, {Utc(1s), Utc(600s * (kRows + 2) - 1s)},
                                  variables_of(Period::k10Minutes), format));
  };
  const auto json = nlohmann::json::parse(table(TableFormat::kJson));
  const std::string csv = table(TableFormat::kCsv);
  const std::vector<std::string_view> lines = split(trim(csv), '\n');

  ASSERT_EQ(json["timestamps2"].size(), kRows);
  ASSERT_EQ(lines.size(), 1 + kRows);
  for (size_t row = 0; row < kRows; ++row) {
    const std::vector<std::string_view> cells = split(lines[1 + row], ',');
    for (size_t column = 0; column < columns; ++column) {
      const auto expected = static_cast<double>(10000 * (row + 1) + column);
      ASSERT_EQ(json[variable_codes()[column]][row], expected);
      ASSERT_EQ(parse_number(cells.at(2 + column)), expected);
    }
  }
}

TEST(Store, ShortIntervalsAreApartFromTheOthersAndComeBackInAnyNumber) {
  constexpr int kRows = 2500;
  Database store = open_store("");
  Interval interval{Utc(), Utc(600s), std::vector<float>(variable_codes().size(), 1)};
  save_interval(store, interval, variables_of(interval.period));
  for (int row = 0; row < kRows; ++row) {
    interval = {Utc(10s * row), Utc(10s * (row + 1)), interval.values, Period::k10Seconds};
    interval.values[variable_index("freq_avg")] = static_cast<float>(row);
    save_interval(store, interval, variables_of(interval.period));
  }
  const auto table = [&](Period period) {
    return nlohmann::json::parse(text_of(periodic_table(
        store, {.period = period}, {variable_index("freq_avg")}, TableFormat::kJson)));
  };
  std::vector<int> counted(kRows);
  std::iota(counted.begin(), counted.end(), 0);
  EXPECT_EQ(table(Period::k10Seconds)["freq_avg"], counted);
  EXPECT_EQ(table(Period::k10Seconds)["timestamps2"][kRows - 1], "1970-01-01T06:56:40Z");
  EXPECT_EQ(table(Period::k10Minutes)["freq_avg"], std::vector{1});
  EXPECT_TRUE(table(Period::k2Hours)["timestamps1"].empty());
}

TEST(Store, EventsOfOneTimeAndTypeKeepTheirDetailsAndTraces) {
  Database store = open_store("");
  Event event = event_at(10s, 11s);
  save_event(store, event);
  event.id = "other";
  event.details = {{"delta_u_ss", 1.25}};
  event.traces = {{"v_BN", {{Utc(9s), 230.5F}, {Utc(10s + 1ns), 0.25F}}}};
  save_event(store, event);

  EventCursor cursor(store, Utc(), Utc(20s));
  EXPECT_TRUE(cursor.next().value_or(event).details.empty());
  EXPECT_EQ(cursor.next().value_or(Event()).details, event.details);
  const std::vector<Trace> traces = load_traces(store, "other");
  EXPECT_EQ(traces.at(0).code, "v_BN");
  EXPECT_EQ(traces[0].points.at(1).time, Utc(10s + 1ns));
  EXPECT_EQ(traces[0].points[1].value, 0.25F);
}

// It holds ten minutes of one phase at 230 V, with five cycles at 60 % after 5 s.
TEST(Store, AStoreOfFormatOneOpensWhole) {
  const TemporaryFolder folder;
  std::filesystem::copy_file(SAGITTA_FIXTURES "/store-v1.sqlite", folder / "store");
  Database store = open_store(folder / "store");

  const std::vector<size_t> variables{variable_index("v_AN_max"), variable_index("flagged"),
                                      variable_index("v_AN_pst_avg")};
  const std::vector<Interval> intervals = load_intervals(store, {}, variables, 10);
  ASSERT_EQ(intervals.size(), 1);
  EXPECT_THAT(intervals[0].values,
              ElementsAre(testing::FloatNear(230, 0.023), 1, testing::IsNan()));
  const Event dip = EventCursor(store, Utc::min(), Utc::max()).next().value_or(Event());
  EXPECT_NEAR(dip.phases.at(0).magnitude, 60, 0.02);
  EXPECT_EQ(load_waveform(store, dip.waveform_id).value_or(Waveform()).channels.at(0).code, "v_AN");
  EXPECT_THAT(kinds_in(Logbook(store)), ElementsAre("start", "signal ended", "stop"));
}

TEST(Store, RefusesAndKeepsFilesThatAreNotItsOwn) {
  const TemporaryFolder folder;
  Database(folder / "other").run("CREATE TABLE accounts (name)");
  open_store(folder / "later").run("PRAGMA user_version = 99");
  EXPECT_THAT(error_of([&] { open_store(folder / "other"); }), HasSubstr("not a Sagitta store"));
  EXPECT_THAT(error_of([&] { open_store(folder / "later"); }),
              HasSubstr("format 99 is from a later Sagitta"));
  EXPECT_EQ(error_of([&] { Database(folder / "other").run("SELECT name FROM accounts"); }),
            "no error");
}

TEST(Logbook, SurvivesRestartsAndNoticesAnUncleanStop) {
  const TemporaryFolder folder;
  for (const bool stops_cleanly : {true, false, false}) {
    Database store = open_store(folder / "store");
    Logbook(store).write(Logbook::start_note("test"));
    if (stops_cleanly) {
      Logbook(store).write(Logbook::stop_note("test"));
    }
  }
  Database store = open_store(folder / "store");
  EXPECT_THAT(kinds_in(Logbook(store)),
              ElementsAre("start", "stop", "start", "unclean stop", "start"));
}

TEST(Logbook, KeepsTheNewestEntries) {
  Database store = open_store("");
  Logbook(store).set_capacity(2);
  Logbook logbook(store);
  for (const char* kind : {"a", "b", "c'); DROP TABLE logbook; --"}) {
    logbook.write({Severity::kInfo, kind, "", ""});
  }
  EXPECT_THAT(kinds_in(logbook), ElementsAre("b", "c'); DROP TABLE logbook; --"));
}

TEST(Archivist, HoldsWhatMattersThroughAFullStoreAndThenSaysWhatWasLost) {
  const TemporaryFolder folder;
  Database store = open_store(folder / "store");
  std::vector<bool> alarms;
  Archivist archivist(store, {.on_failure = [&](const auto& cause) {
                        alarms.push_back(cause.has_value());
                      }});
  archivist.on_start({});
  const std::vector<float> values(variable_codes().size());
  store.run("PRAGMA max_page_count = 1");
  archivist.on_interval({Utc(), Utc(600s), values});
  archivist.on_event(event_at(700s, 701s), nullptr);
  archivist.on_interval({Utc(700s), Utc(710s), values, Period::k10Seconds});
  store.run("PRAGMA max_page_count = 100000");
  archivist.on_loss({Utc(), Utc(), "3 records"});

  const auto entries = Logbook(store).read(Utc::min(), Utc::max(), 0, 9);
  ASSERT_EQ(entries.size(), 2);
  EXPECT_EQ(entries[0].cause, "3 records");
  EXPECT_THAT(entries[1].cause, HasSubstr("full"));
  EXPECT_EQ(entries[1].effect, "1 results were not stored");
  EXPECT_EQ(load_intervals(store, {}, {}, 9).size(), 1);
  EXPECT_TRUE(EventCursor(store, Utc::min(), Utc::max()).next());
  EXPECT_THAT(alarms, ElementsAre(true, false));
}

TEST(Store, AnIntervalIsNeitherOverwrittenNorDoubled) {
  Database store = open_store("");
  const std::vector<size_t> volts{variable_index("v_AN_avg")};
  const auto save = [&](Period period, Duration start, Duration length, float value) {
    return save_interval(
        store,
        {Utc(start), Utc(start + length), std::vector(variable_codes().size(), value), period},
        volts);
  };
  EXPECT_TRUE(save(Period::k10Minutes, 0s, 600s, 230));
  EXPECT_FALSE(save(Period::k10Minutes, 0s, 600s, 230));
  EXPECT_TRUE(load_intervals(store, {.repeated = true}, volts, 9).empty());
  EXPECT_FALSE(save(Period::k10Minutes, 0s, 600s, 231));
  EXPECT_EQ(load_intervals(store, {}, volts, 9).at(0).values[0], 230);
  EXPECT_EQ(load_intervals(store, {.repeated = true}, volts, 9).at(0).values[0], 231);

  // Those of 150 cycles overlap at a tick, and nowhere else.
  EXPECT_TRUE(save(Period::k150Cycles, 599'500ms, 3s, 230));
  EXPECT_TRUE(save(Period::k150Cycles, 600s, 3s, 230));
  EXPECT_TRUE(save(Period::k150Cycles, 603s, 3s, 230));
  EXPECT_FALSE(save(Period::k150Cycles, 604s, 3s, 230));
}

TEST(Store, AnEventThatHasEndedIsNotOpenedAgain) {
  Database store = open_store("");
  save_event(store, event_at(10s, 20s));
  save_event(store, event_at(10s, 11s, true));
  EXPECT_EQ(load_event(store, event_at(10s, 20s).id).value_or(Event()).end, Utc(20s));
}

}  // namespace
}  // namespace sagitta::test
