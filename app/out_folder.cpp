#include "app/out_folder.hpp"

#include <fmt/core.h>

#include "host/analysis/report/assessment.hpp"
#include "host/base/files.hpp"
#include "host/outputs/pqdif/file.hpp"
#include "host/storage/store/setups.hpp"
#include "host/storage/store/waveforms.hpp"

namespace sagitta::app {

namespace fs = std::filesystem;

OutFolder::OutFolder(const AnalyzeOptions& options, const Signal& signal, Database& store)
    : options_(options),
      setup_(signal.setup),
      store_(store),
      folder_(options.out_folder),
      setup_id_(save_setup(store, SetupRow::of(setup_))),
      event_report_(options.signal, signal, store) {
  make_folder(folder_);
}

// The recording may be one of Sagitta's own files in this very folder, and must not be overwritten.
std::string OutFolder::stem_sparing_source(const std::string& stem,
                                           std::initializer_list<const char*> extensions) const {
  for (const char* extension : extensions) {
    std::error_code absent;
    if (fs::equivalent(folder_ / (stem + extension), options_.signal.source, absent)) {
      return stem + "-analysed";
    }
  }
  return stem;
}

void OutFolder::on_interval(const Interval& interval) {
  if (is_filed(interval.period)) {
    enter_for_filing(store_, interval, setup_id_);
  }
}

void OutFolder::on_event(const Event& event, const Waveform* waveform) {
  event_report_.on_event(event, waveform);
  enter_for_filing(store_, event, setup_id_);
  if (waveform == nullptr) {
    return;
  }
  save_waveform(store_, *waveform);
  enter_for_filing(store_, *waveform, setup_id_);
  const comtrade::Export files =
      comtrade::export_waveform(*waveform, setup_.config.name, options_.comtrade_form);
  const std::string stem = stem_sparing_source(files.stem, {".cfg", ".dat"});
  write_file(folder_ / (stem + ".dat"), [&](std::ostream& out) { out << files.dat; });
  write_file(folder_ / (stem + ".cfg"), [&](std::ostream& out) { out << files.cfg; });
}

void OutFolder::finish(const Analysis& analysis, const Settings& settings) {
  const Utc end = analysis.summary.end;
  const fs::path source = options_.signal.source;
  const std::string stem =
      fs::is_directory(source) ? format_compact(setup_.start) : source.stem().string();
  const fs::path page = folder_ / (stem + "-report.html");
  if (is_short_recording(analysis)) {
    write_file(page, [&](std::ostream& out) { event_report_.write_page(analysis, settings, out); });
    write_file(folder_ / (stem + "-events.csv"),
               [&](std::ostream& out) { event_report_.write_table(out); });
  } else {
    report::Order order = order_for(settings);
    order.start = std::max<Utc>(setup_.start, end - report::Order::kLongestPeriod);
    order.end = end;
    write_file(page, [&](std::ostream& out) { pour(report::assess(store_, setup_, order), out); });
  }
  if (!close_files(store_, {.time = end, .everything = true, .open_events = true})) {
    write_pqdif(stem, {}, end);
  }
  for (auto file = next_pending_file(store_, 0); file;
       file = next_pending_file(store_, file->number)) {
    write_pqdif(file->number == 1 ? stem : fmt::format("{}-{}", stem, file->number),
                contents_of(store_, file->number), end);
  }
}

void OutFolder::write_pqdif(const std::string& stem, FileContents contents, Utc end) {
  const std::string name = stem_sparing_source(stem, {".pqd"}) + ".pqd";
  const auto on_damage = [](const std::string& cause) {
    throw DatabaseError(cause);
  };
  write_file(folder_ / name, [&](std::ostream& out) {
    pqdif_export::write(out, store_, {name, end, setup_, std::move(contents), on_damage});
  });
}

}  // namespace sagitta::app
