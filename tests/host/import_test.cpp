#include <gtest/gtest.h>

#include "host/analysis/import/importer.hpp"
#include "host/analysis/report/assessment.hpp"
#include "host/base/files.hpp"
#include "host/base/json_value.hpp"
#include "host/fabric/native/native_fabric.hpp"
#include "host/formats/pqdif/import/channel_words.hpp"
#include "host/outputs/pqdif/file.hpp"
#include "host/storage/store/events.hpp"
#include "host/storage/store/schema.hpp"
#include "host/storage/store/setups.hpp"
#include "host/storage/store/short_time.hpp"
#include "host/storage/store/waveforms.hpp"
#include "sim/scenario/history.hpp"
#include "tests/support/temporary_folder.hpp"
#include "tests/support/utc_of.hpp"

namespace sagitta::importing {
namespace {

TEST(ChannelWords, FindsAnOrderOnlyWhereOneIsMeant) {
  const std::map<std::string, std::optional<int>> orders{
      {"Ia H01", 1},        {"Harm 13 of Van", 13},
      {"U1 harmonic5", 5},  {"3rd Harmonic V1", 3},
      {"V fundamental", 1}, {"RMS Van (V1)", {}},
      {"CH2 voltage", {}},  {"2nd feeder U12", {}},
      {"Ph 3", {}},         {"", {}},
      {"H99999999999", {}}};
  for (const auto& [name, order] : orders) {
    EXPECT_EQ(pqdif_import::ChannelWords(name).order(), order) << name;
  }
}

// The demo's week, with every result entered for filing.
Setup store_a_week(Database& store, Utc start) {
  Setup made;
  int64_t id = 0;
  sim::HistoryReceiver receiver;
  receiver.on_setup = [&](const Setup& setup) {
    made = setup;
    id = save_setup(store, SetupRow::of(setup));
  };
  receiver.on_waveform = [&](const Waveform& waveform) {
    save_waveform(store, waveform);
    enter_for_filing(store, waveform, id);
  };
  receiver.on_event = [&](const Event& event) {
    save_event(store, event);
    enter_for_filing(store, event, id);
  };
  receiver.on_block = [&](const sim::HistoryBlock& block) {
    append_intervals(store, block.frequencies, variables_of(Period::k10Seconds));
    append_intervals(store, block.intervals, variables_of(Period::k10Minutes));
    save_short_time(store, block.short_time);
    for (const Interval& interval : block.intervals) {
      enter_for_filing(store, interval, id);
    }
    close_files(store, {.time = block.intervals.back().end});
  };
  const Config config =
      parse_config(JsonField::parse(R"({"name": "Quay", "demand current": 70})", ""));
  Transaction transaction(store);
  sim::invent_history(config, start, start + std::chrono::weeks(1), receiver);
  close_files(store, {.time = start + std::chrono::weeks(1), .everything = true});
  transaction.commit();
  return made;
}

// Without the members that say where the values come from.
std::map<std::string, std::string> report_of(Database& store, const Setup& setup) {
  report::Order order;
  order.format = report::Format::kJson;
  std::ostringstream text;
  pour(report::assess(store, setup, order), text);
  std::map<std::string, std::string> members;
  for (const auto& [key, value] : JsonField::parse(text.str(), "").members()) {
    members[key] = key == "notes" || key == "imported" ? "" : value.to_json();
  }
  return members;
}

TEST(Import, GivesAnExportedWeekTheSameReport) {
  Database measured = open_store("");
  const sagitta::Setup setup = store_a_week(measured, test::utc_of("2026-03-02T00:00:00Z"));
  const test::TemporaryFolder folder;
  std::vector<FileSurvey> files;
  for (auto file = next_pending_file(measured, 0); file;
       file = next_pending_file(measured, file->number)) {
    const std::string name = std::to_string(file->number) + ".pqd";
    write_file(folder.path() / name, [&](std::ostream& out) {
      pqdif_export::write(out, measured,
                          {name, file->closed, setup, contents_of(measured, file->number), {}});
    });
    files.insert(files.begin(), survey_file(folder.path() / name, Config()));
  }

  const auto make_fabric = [](SignalSource& source) {
    return native::make_native_fabric(source);
  };
  Database imported = open_store("");
  const Outcome outcome = import_files(imported, files, {}, make_fabric);
  EXPECT_TRUE(outcome.omissions.by_reason().empty());
  const std::map<std::string, std::string> expected = report_of(measured, setup);
  EXPECT_EQ(expected.at("limits").find("incomplete"), std::string::npos);
  EXPECT_EQ(report_of(imported, outcome.setup), expected);
  files.resize(3);
  EXPECT_FALSE(import_files(imported, files, {}, make_fabric).has_changed_anything());
}

}  // namespace
}  // namespace sagitta::importing
