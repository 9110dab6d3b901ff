#include <spdlog/spdlog.h>

#include <iostream>

#include "app/analysis.hpp"
#include "app/commands.hpp"
#include "host/base/files.hpp"
#include "host/base/input_error.hpp"
#include "host/comtrade/writer.hpp"
#include "host/pqdif_export/event_file.hpp"
#include "host/store/events.hpp"
#include "host/store/intervals.hpp"
#include "host/store/schema.hpp"

namespace sagitta::app {
namespace {

namespace fs = std::filesystem;

// Results go to a temporary store, so that memory does not grow with the recording.
class Collector final : public Listener {
 public:
  Collector(Database& store, const AnalyzeOptions& options, std::string station)
      : store_(store),
        period_(options.period),
        out_folder_(options.out_folder),
        station_(std::move(station)) {}

  void on_interval(const Interval& interval) override {
    if (interval.period == period_) {
      save_interval(store_, interval, variables_of(period_));
    }
  }

  void on_event(const Event& event, const Waveform* waveform) override {
    save_event(store_, event);
    if (waveform != nullptr && !out_folder_.empty()) {
      const comtrade::Export files = comtrade::export_waveform(*waveform, station_);
      write_file(out_folder_ / (files.stem + ".dat"), [&](std::ostream& out) { out << files.dat; });
      write_file(out_folder_ / (files.stem + ".cfg"), [&](std::ostream& out) { out << files.cfg; });
    }
  }

  void on_loss(const Loss& loss) override { losses_.push_back(loss.cause); }

  const std::vector<std::string>& losses() const { return losses_; }

 private:
  Database& store_;
  Period period_;
  fs::path out_folder_;
  std::string station_;
  std::vector<std::string> losses_;
};

void write_pqdif(const fs::path& path, const Analysis& analysis) {
  write_file(path, [&](std::ostream& out) {
    PqdifEventFile file(out, path.filename().string(), analysis.signal.setup, analysis.summary.end);
    EventCursor events(analysis.store, Utc::min(), Utc::max());
    while (const std::optional<Event> event = events.next()) {
      file.add(*event);
    }
    file.finish();
  });
}

std::vector<std::string> warnings_about(const Summary& summary) {
  std::vector<std::string> warnings;
  if (summary.from_half_cycles) {
    warnings.emplace_back(
        "the usable signal is too short for a 10/12-cycle window: the summary has only RMS values, "
        "from Urms(1/2)");
  }
  if (summary.missing > Duration::zero()) {
    warnings.push_back(fmt::format("{:.3f} s have no usable samples and were not judged",
                                   to_seconds(summary.missing)));
  }
  if (summary.clipped) {
    warnings.emplace_back("the signal exceeds the converter's range, so some values are too low");
  }
  return warnings;
}

}  // namespace

void analyze(const AnalyzeOptions& options, const sim::FabricFactory& make_fabric) {
  const std::string& file = options.signal.source;
  sim::Signal signal = open_signal(options.signal);
  if (signal.endless) {
    throw InputError("{}: never ends; to be analysed, a scenario needs a \"duration_s\"", file);
  }
  if (!options.out_folder.empty()) {
    make_folder(options.out_folder);
  }

  Database store = open_store("");
  Collector collector(store, options, signal.setup.config.name);
  Analysis analysis{options, signal, measure(*make_fabric(*signal.source), signal.setup, collector),
                    store, signal.warnings};
  for (const auto& found : {collector.losses(), warnings_about(analysis.summary)}) {
    for (const std::string& warning : found) {
      spdlog::warn("{}", warning);
      analysis.warnings.push_back(warning);
    }
  }

  if (!options.out_folder.empty()) {
    write_pqdif(fs::path(options.out_folder) / fs::path(file).filename().replace_extension(".pqd"),
                analysis);
  }
  (options.json ? print_json : print_text)(analysis, std::cout);
  if (!std::cout.flush()) {
    throw InputError("the results could not be written to standard output");
  }
}

}  // namespace sagitta::app
