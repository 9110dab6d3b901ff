// Every page of a store is damaged in turn. SQLite's own table dbstat says what was on it.
#include "host/storage/store/rescue.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <fstream>
#include <random>
#include <set>

#include "host/base/files.hpp"
#include "host/outputs/mqtt/outbox.hpp"
#include "host/runtime/store_recovery.hpp"
#include "host/storage/archivist.hpp"
#include "host/storage/logbook/damage.hpp"
#include "host/storage/store/chronology.hpp"
#include "host/storage/store/events.hpp"
#include "host/storage/store/intervals.hpp"
#include "host/storage/store/schema.hpp"
#include "host/storage/store/self_test.hpp"
#include "host/storage/store/short_time.hpp"
#include "host/storage/store/state.hpp"
#include "host/storage/store/tables.hpp"
#include "host/storage/store/waveforms.hpp"
#include "tests/support/measured.hpp"
#include "tests/support/temporary_folder.hpp"

namespace sagitta::test {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using pages::kPageBytes;
using Rows = std::map<std::string, std::set<std::string>>;  // By table

// Enough rows that the trees have interior pages, and long rows overflow pages.
void fill(Database& store, Utc begin = {}) {
  std::mt19937 random(1);
  Transaction transaction(store);
  Archivist archivist(store);
  std::vector<float> values(variable_codes().size());
  for (int run = 0; run < 3; ++run) {
    const Utc start = begin + run * 2h;
    sagitta::Setup setup;
    setup.config.document = fmt::format(R"({{"location": "{}"}})", run) + std::string(1500, ' ');
    archivist.on_start(setup);
    std::ranges::generate(values, random);
    archivist.on_interval({start, start + 10min, values});
    for (Utc time = start; time < start + 70s; time += 3s) {
      archivist.on_interval({time, time + 3s, values, Period::k150Cycles});
      archivist.on_interval({time, time + 3s, values, Period::k10Seconds});
      archivist.on_interval({time + 80s, time + 82s, values, Period::k10Seconds});
      ++values[variable_index("v_AN_avg")];
      archivist.on_interval({time, time + 3s, values, Period::k150Cycles});
      const std::string id = make_id("dip", time);
      Waveform waveform{make_id("waveform", time), time, time, 16us, 50, {}, {1, 2, 3}};
      waveform.channels.push_back({"v_AN", "V", 0.1, {4, 5, 6}});
      const Event event{id,
                        "dip",
                        time,
                        time + 1s,
                        false,
                        42.5,
                        230,
                        {{"AN", time, time, 42.5}, {"BN", time, time, 60}},
                        {},
                        waveform.id,
                        {{"one", 1.5}, {"two", 2}},
                        {{"v_AN", {{time, 230}, {time + 1s, 97}}}}};
      archivist.on_event(event, &waveform);
      archivist.note({Severity::kInfo, "test", id, "none"});
    }
    ShortTimeBlock block{start + 1h, start + 2h, 1};
    block.highest.try_emplace("v_AN 5-5", 2000)
        .first->second.merge(std::span(values).first(1500), 2400);
    save_short_time(store, block);
    archivist.close_all_files(true);
    mqtt::enqueue(store, {start, start + 10min, values}, std::vector<size_t>(1));
    save_progress(store, {"test", std::string(5000, 'p'), 9});
    save_state(store, "test", "state");
    store.run(tables::kDeliveries.insert(), "centre", format_seconds(start), int64_t{1});
  }
  transaction.commit();
}

// Of an event, a rescue may change what it says of its other parts.
Rows rows_of(Database& store) {
  std::vector<Table> all(tables::kAll.begin(), tables::kAll.end());
  std::ranges::find(all, "events", &Table::name)->columns = "id, type, start, end, magnitude";
  std::ranges::find(all, "files", &Table::name)->columns = "number, setup, start";
  Rows rows;
  for (const Table& table : all) {
    std::set<std::string>& found = rows[std::string(table.name)];
    const std::string sql =
        fmt::format("SELECT checksum_of({}) FROM {} NOT INDEXED", table.columns, table.name);
    for (Statement row = store.query(sql); row.step();) {
      found.insert(row.text(0));
    }
  }
  return rows;
}

struct PageContent {
  std::string tree;
  std::string kind;
  int64_t rows = 0;
};

class DamagedPages : public testing::Test {
 protected:
  DamagedPages() {
    {
      Database store = open_store(folder_ / "sound");
      fill(store);
      sound = rows_of(store);
      Statement page = store.query(
          "SELECT pageno, name, pagetype, CASE WHEN pagetype = 'overflow' THEN 1"
          " WHEN pagetype = 'leaf' OR name IN (SELECT name FROM pragma_table_list WHERE wr)"
          " THEN ncell ELSE 0 END FROM dbstat");
      while (page.step()) {
        contents[page.integer(0)] = {page.text(1), page.text(2), page.integer(3)};
      }
    }
    bytes = read_binary_file(folder_ / "sound", 1 << 24);
  }

  fs::path written(const std::string& content) const {
    fs::remove(folder_ / "damaged-wal");
    std::ofstream(folder_ / "damaged", std::ios::binary) << content;
    return folder_ / "damaged";
  }

  // What goes with a row of another table is no further loss.
  void expect_only_loss_of(size_t page, const Rows& rescued) {
    const std::map<std::string, std::set<std::string>> dependants{
        {"events", {"event_phases", "event_details", "event_traces", "filings"}},
        {"event_phases", {"filings"}},
        {"waveforms", {"waveform_channels"}},
        {"waveform_channels", {"waveforms"}},
        {"short_time", {"short_time_values"}}};
    const PageContent& content = contents[page];
    SCOPED_TRACE(fmt::format("page {}: {} of {}", page, content.kind, content.tree));
    for (const auto& [table, rows] : sound) {
      const std::set<std::string>& found = rescued.at(table);
      const auto lost =
          std::ranges::count_if(rows, [&](const auto& row) { return !found.contains(row); });
      const bool has_copy = table == "layouts" || table == "setups";
      const bool depends =
          dependants.contains(content.tree) && dependants.at(content.tree).contains(table);
      const int64_t allowed =
          depends ? 2 * content.rows : content.rows * (table == content.tree && !has_copy);
      EXPECT_LE(lost, allowed) << table;
      EXPECT_TRUE(std::ranges::includes(rows, found)) << table << " has a row that is wrong";
    }
  }

  static Rows rescue_from(const fs::path& damaged) {
    Database store = open_store("");
    for (Rescue rescue(store, damaged); rescue.copy_more(/*is_room_short=*/false);) {
    }
    EXPECT_EQ(test_store(store).damage, std::nullopt);
    return rows_of(store);
  }

  std::string bytes;
  Rows sound;
  std::map<size_t, PageContent> contents;

 private:
  TemporaryFolder folder_;
};

TEST_F(DamagedPages, NoZeroedPageCostsMoreThanTheRowsOnIt) {
  std::set<std::string> kinds;
  for (size_t page = 1; page <= bytes.size() / kPageBytes; ++page) {
    std::string damaged = bytes;
    damaged.replace((page - 1) * kPageBytes, kPageBytes, kPageBytes, 0);
    expect_only_loss_of(page, rescue_from(written(damaged)));
    kinds.insert(contents[page].kind + ' ' + contents[page].tree);
  }
  EXPECT_THAT(kinds,
              testing::IsSupersetOf({"internal intervals", "overflow intervals", "overflow layouts",
                                     "internal events", "internal filings", "leaf setups",
                                     "internal filings_by_file", "leaf sqlite_schema", " "}));
}

TEST_F(DamagedPages, AChangedByteIsFoundOrChangesNothingAndIsNeverRescued) {
  std::mt19937 random(1);
  int found = 0;
  for (size_t page = 1; page <= bytes.size() / kPageBytes; ++page) {
    // A page's header and pointers are at its beginning, and its rows at its end.
    const size_t offset = page % 4 == 0 ? random() % 24 : kPageBytes - 1 - random() % 200;
    std::string damaged = bytes;
    damaged[(page - 1) * kPageBytes + offset] ^= static_cast<char>(1 + random() % 255);
    expect_only_loss_of(page, rescue_from(written(damaged)));
    try {
      Database store = open_store(written(damaged));
      if (test_store(store).damage) {
        ++found;
      } else {
        EXPECT_EQ(rows_of(store), sound) << "page " << page << " of " << contents[page].tree;
      }
    } catch (const DamagedStore&) {
      ++found;
    }
  }
  EXPECT_GT(found, bytes.size() / kPageBytes / 2);
}

TEST_F(DamagedPages, ARescueThatIsBrokenOffAndShortOfRoomStillBringsAll) {
  const fs::path damaged = written(bytes);
  Database store = open_store("");
  while (Rescue(store, damaged).copy_more(/*is_room_short=*/true)) {
  }
  EXPECT_EQ(rows_of(store), sound);
  const std::string left = read_binary_file(damaged, 1 << 24);
  EXPECT_GT(std::ranges::count(left, 0), std::ranges::count(bytes, 0) + bytes.size() / 4);
}

TEST_F(DamagedPages, ResultsThatAreStoredDuringARescueDisplaceNone) {
  Database store = open_store("");
  Rescue rescue(store, written(bytes));
  while (!rescue.allows_other_writers()) {
    rescue.copy_more(false);
  }
  fill(store, Utc(24h));
  while (rescue.copy_more(false)) {
  }
  for (const auto& [table, rows] : rows_of(store)) {
    EXPECT_TRUE(std::ranges::includes(rows, sound.at(table))) << table;
  }
  EXPECT_EQ(rescue.tally().faults, 0);
  EXPECT_GT(start_stored_last(store), Utc(24h));
}

TEST(Checksums, AChangedValueIsNeverLoaded) {
  Database store = open_store("");
  fill(store);
  const auto refuses_after = [&store](const char* change, const std::function<void()>& load) {
    const Transaction undone(store);
    EXPECT_EQ(error_of(load), "no error");
    store.run(change);
    EXPECT_THAT(error_of(load), testing::HasSubstr("is not what was stored")) << change;
  };
  const std::string id = make_id("dip", Utc());
  const auto intervals = [&] {
    load_intervals(store, {}, std::vector{variable_index("flagged")}, 9);
  };
  refuses_after("UPDATE intervals SET floats = zeroblob(length(floats))", intervals);
  refuses_after("UPDATE intervals SET end = end + 1", intervals);
  refuses_after("UPDATE layouts SET codes = replace(codes, 'AN', 'BN')", intervals);
  refuses_after("UPDATE events SET magnitude = 43", [&] { load_event(store, id); });
  refuses_after("UPDATE event_phases SET magnitude = 43", [&] { load_event(store, id); });
  refuses_after("UPDATE event_details SET value = 43", [&] { load_event(store, id); });
  refuses_after("UPDATE event_traces SET floats = zeroblob(8)", [&] { load_traces(store, id); });
  refuses_after("UPDATE waveform_channels SET scale = 1",
                [&] { load_waveform(store, make_id("waveform", Utc())); });
  refuses_after("UPDATE short_time_values SET count = 1",
                [&] { load_short_time(store, Utc(), Utc(9h), Utc(9h)); });
  refuses_after("UPDATE setups SET nominal_voltage = 1", [&] { load_setup(store, 1); });
}

TEST(Checksums, AStoreOfTheReleasedFormatGetsThemAndIsRescuedWithoutThem) {
  const TemporaryFolder folder;
  for (const char* name : {"store", "old"}) {
    fs::copy_file(SAGITTA_FIXTURES "/store-v5.sqlite", folder / name);
  }
  Database store = open_store(folder / "store");
  const Rows before = rows_of(store);
  EXPECT_TRUE(test_store(store).lacks_checksums);
  add_missing_checksums(store);
  EXPECT_FALSE(test_store(store).lacks_checksums);
  EXPECT_EQ(test_store(store).damage, std::nullopt);
  EXPECT_EQ(rows_of(store), before);

  Database fresh = open_store("");
  Rescue rescue(fresh, folder / "old");
  while (rescue.copy_more(false)) {
  }
  EXPECT_EQ(rows_of(fresh), before);
  EXPECT_EQ(rescue.tally().faults, 0);
}

// The files are copied while the store is open, as a kill leaves them.
TEST(WriteAheadLog, AWrongPageInItCostsNoLaterCommit) {
  const TemporaryFolder temporary;
  Database store = open_store(temporary / "store");
  store.run("PRAGMA wal_checkpoint(TRUNCATE)");
  for (int entry = 0; entry < 20; ++entry) {
    Logbook(store).save({Severity::kInfo, "test", "", ""});
  }
  const std::string log = read_binary_file(temporary / "store-wal", 1 << 24);
  EXPECT_FALSE(pages::WriteAheadLog::of_store(temporary / "store").is_damaged);
  for (const size_t page : {0, 1, 7, 20}) {
    const DataFolder folder(temporary / std::to_string(page));
    fs::copy_file(temporary / "store", DataFolder::store_in(folder.path()));
    std::ofstream(DataFolder::store_in(folder.path()) += "-wal", std::ios::binary)
        << std::string(log).replace(page * kPageBytes, kPageBytes, kPageBytes, 0);
    prepare_store(folder, std::nullopt, false, [] {});
    Database rescued = folder.connect();
    const auto entries = Logbook(rescued).read(Utc::min(), Utc::max(), 0, 99);
    EXPECT_EQ(std::ranges::count(entries, "test", &LogEntry::kind), 20) << page;
    EXPECT_THAT(unacknowledged_damage(rescued), testing::Optional(testing::HasSubstr("-wal")));
  }
}

}  // namespace
}  // namespace sagitta::test
