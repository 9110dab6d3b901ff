// Which PQDIF file a result ends up in, whenever the program stops.
#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <fstream>
#include <set>

#include "host/formats/pqdif/export/categories.hpp"
#include "host/outputs/pqdif/output.hpp"
#include "host/storage/archivist.hpp"
#include "host/storage/store/events.hpp"
#include "host/storage/store/schema.hpp"
#include "pqdif/pqdif.hpp"
#include "tests/support/measured.hpp"

namespace sagitta::test {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;

Setup setup_at(Duration start, const std::string& config = "{}") {
  Setup setup = play(R"({"duration_s": 1})", config_of(config)).setup;
  setup.start = Utc(start);
  return setup;
}

Interval interval_at(Duration start, Duration length = 10min, Period period = Period::k10Minutes) {
  Interval interval{Utc(start), Utc(start + length),
                    std::vector<float>(variable_codes().size(), NAN), period};
  interval.values[variable_index("v_AN_avg")] = 230;
  return interval;
}

Interval short_interval_at(Duration start) {
  return interval_at(start, 3s, Period::k150Cycles);
}

Event dip_at(Duration start, Duration end, bool open = false) {
  const Utc time(start);
  return {make_id("dip", time),         "dip", time, Utc(end), open, 50, 230,
          {{"BN", time, Utc(end), 50}}, {},    "",   {},       {}};
}

// The starts, in minutes, of the intervals and events in each file of rec/.
using Minutes = std::vector<double>;

std::vector<Minutes> files_in(const DataFolder& folder) {
  std::error_code absent;
  const std::set<fs::path> paths(fs::directory_iterator(folder.path() / "rec", absent), {});
  std::vector<Minutes> files;
  for (const fs::path& path : paths) {
    std::ifstream stream(path, std::ios::binary);
    Minutes& minutes = files.emplace_back();
    for (pqdif::Reader reader(stream); const auto found = reader.next();) {
      const Utc start = found->observation->start.value_or(Utc());
      const pqdif::Series& times = found->channels.at(0).series.at(0);
      for (uint64_t index = 0; index < times.size(); ++index) {
        minutes.push_back((to_seconds(start - Utc()) + times.seconds(index, start, {})) / 60);
      }
    }
  }
  return files;
}

class Files : public testing::Test {
 protected:
  Files() { archivist.on_start(setup_at(0s)); }

  std::vector<Minutes> published() const {
    pqdif_export::FileOutput(folder).publish_now();
    return files_in(folder);
  }

  std::vector<LogEntry> log() { return Logbook(store).read(Utc::min(), Utc::max(), 0, 100); }

  TemporaryFolder temporary;
  DataFolder folder{temporary / "data"};
  Database store = folder.connect();
  Archivist archivist{store};
};

TEST_F(Files, CloseOnTheScheduleAndAnEventWaitsForItsEnd) {
  archivist.on_event(dip_at(5min, 6min), nullptr);
  archivist.on_event(dip_at(119min, 119min, true), nullptr);
  archivist.on_interval(short_interval_at(120min - 3s));
  archivist.on_interval(interval_at(110min));
  EXPECT_THAT(published(), ElementsAre());

  archivist.on_event(dip_at(120min, 120min + 1s), nullptr);
  archivist.on_interval(short_interval_at(120min));
  EXPECT_THAT(published(), ElementsAre(Minutes{110, 5}));

  archivist.on_event(dip_at(119min, 130min), nullptr);
  archivist.on_interval(short_interval_at(240min));
  EXPECT_THAT(published(), ElementsAre(Minutes{110, 5}, Minutes{119, 120}));
  EXPECT_TRUE(fs::exists(folder.path() / "rec/Sagitta_19700101T015900Z_000002.pqd"));
}

TEST_F(Files, ResultsKeepTheSettingsThatTheyWereMeasuredWith) {
  archivist.on_interval(interval_at(0min));
  archivist.on_start(setup_at(10min, R"({"name": "../Süd 2"})"));
  archivist.on_interval(interval_at(10min));
  archivist.close_all_files(false);
  EXPECT_THAT(published(), testing::UnorderedElementsAre(Minutes{0}, Minutes{10}));
  std::ifstream stream(folder.path() / "rec/S-d-2_19700101T001000Z_000002.pqd");
  EXPECT_EQ(pqdif::Reader(stream).next().value_or(pqdif::ResolvedObservation()).source->name,
            "../Süd 2");
}

TEST_F(Files, AStormOfEventsIsSpreadOverSeveral) {
  for (int index = 0; index <= kMostResultsInFile; ++index) {
    archivist.on_event(dip_at(1s * index, 1s * index), nullptr);
  }
  archivist.close_all_files(false);
  EXPECT_THAT(published(), ElementsAre(testing::SizeIs(kMostResultsInFile), testing::SizeIs(1)));
}

TEST_F(Files, ACrashAtAnyStepOfPublishingGivesOneWholeFile) {
  archivist.on_interval(interval_at(0min));
  archivist.close_all_files(false);
  ASSERT_THAT(published(), ElementsAre(Minutes{0}));
  const fs::path target = *fs::directory_iterator(folder.path() / "rec");
  const fs::path staged = folder.path() / "unfinished" / target.filename();

  // Half written
  write_again(store, 1);
  fs::rename(target, staged);
  fs::resize_file(staged, 1000);
  EXPECT_THAT(published(), ElementsAre(Minutes{0}));

  // Written, and not moved
  mark_written(store, 1, 0);
  fs::rename(target, staged);
  EXPECT_THAT(published(), ElementsAre(Minutes{0}));
  EXPECT_TRUE(fs::is_empty(staged.parent_path()));

  // Moved, and taken away by a collector before that was noted
  mark_written(store, 1, 0);
  fs::remove(target);
  EXPECT_THAT(published(), ElementsAre());
  EXPECT_FALSE(next_pending_file(store, 0));
}

TEST_F(Files, OneThatCannotBeWrittenIsLoggedOnceAndWrittenLater) {
  std::ofstream(folder.path() / "rec").put('x');
  archivist.on_interval(interval_at(0min));
  archivist.close_all_files(false);
  pqdif_export::FileOutput publisher(folder);
  publisher.publish_now();
  publisher.publish_now();
  ASSERT_EQ(log().size(), 1);
  EXPECT_EQ(log()[0].kind, "file failed");
  EXPECT_THAT(log()[0].cause, HasSubstr("rec"));
  fs::remove(folder.path() / "rec");
  EXPECT_THAT(published(), ElementsAre(Minutes{0}));
}

RC_GTEST_PROP(Filings, EachResultIsInOneFileWhereverTheRunsAreCut,
              (const std::vector<uint8_t>& steps)) {
  static const sagitta::Setup setup = setup_at(0s, R"({"pqdif period min": 30})");
  Database store = open_store("");
  auto archivist = std::make_unique<Archivist>(store);
  archivist->on_start(setup);
  std::multiset<Utc> expected;
  std::optional<Duration> open_since;
  Duration now{};
  for (const uint8_t step : steps) {
    archivist->on_interval(interval_at(now));
    expected.emplace(now);
    now += 10min;
    if (step % 5 == 0 && !open_since) {
      open_since = now - 1s;
      archivist->on_event(dip_at(*open_since, now, true), nullptr);
      expected.emplace(*open_since);
    } else if (step % 5 == 1 && open_since) {
      archivist->on_event(dip_at(*open_since, now), nullptr);
      open_since.reset();
    } else if (step % 5 > 2) {
      if (step % 5 == 3) {
        archivist->close_all_files(false);
      }
      archivist = std::make_unique<Archivist>(store);
      archivist->on_start(setup);
      open_since.reset();
    }
    archivist->on_interval(short_interval_at(now));
  }
  archivist->close_all_files(true);

  std::multiset<Utc> found;
  for (int64_t number = 1; next_pending_file(store, number - 1); ++number) {
    FileContents contents = contents_of(store, number);
    for (const auto& [start, end] : contents.intervals[Period::k10Minutes]) {
      found.insert(start);
    }
    for (const FileContents::Occurrence& occurrence : contents.occurrences) {
      found.insert(load_event(store, occurrence.id).value_or(Event()).start);
    }
  }
  RC_ASSERT(found == expected);
}

TEST(Categories, ChangeAtTheDurationsThatEnelGives) {
  const auto first_field = [](std::string_view type, Duration duration) {
    Event event;
    event.type = type;
    event.end = event.start + duration;
    return std::bit_cast<std::array<uint32_t, 4>>(
        pqdif_export::disturbance_category(event, PqdifProfile::kEnel))[0];
  };
  struct Boundary {
    std::string_view type;
    Duration at;
    uint32_t below, from;
  };
  for (const Boundary& b : {Boundary{"dip", 500ms, 0xdd56ef6a, 0xdd56ef6e},
                            {"dip", 3s, 0xdd56ef6e, 0xdd56ef72},
                            {"dip", 60s, 0xdd56ef72, 0xdd56ef75},
                            {"swell", 500ms, 0xdd56ef6b, 0xdd56ef6f},
                            {"swell", 3s, 0xdd56ef6f, 0xdd56ef73},
                            {"swell", 60s, 0xdd56ef73, 0xdd56ef76},
                            {"interruption", 3s, 0xdd56ef6d, 0xdd56ef71},
                            {"interruption", 60s, 0xdd56ef71, 0xdd56ef74}}) {
    EXPECT_EQ(first_field(b.type, b.at - 1us), b.below);
    EXPECT_EQ(first_field(b.type, b.at), b.from);
  }
}

}  // namespace
}  // namespace sagitta::test
