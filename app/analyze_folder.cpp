#include "app/analyze_folder.hpp"

#include <atomic>
#include <iostream>

#include "app/collector.hpp"
#include "app/event_report.hpp"
#include "app/work_in_order.hpp"
#include "host/analysis/replay/replay.hpp"
#include "host/analysis/report/events/page.hpp"
#include "host/base/encoding.hpp"
#include "host/base/files.hpp"
#include "host/base/input_error.hpp"
#include "host/base/json_writer.hpp"
#include "host/base/text.hpp"
#include "host/formats/folder.hpp"
#include "host/storage/store/data_folder.hpp"
#include "host/storage/store/schema.hpp"

namespace sagitta::app {
namespace {

namespace fs = std::filesystem;

constexpr const char* kPageFile = "report.html";
constexpr const char* kTableFile = "events.csv";

class FolderAnalysis {
 public:
  FolderAnalysis(const AnalyzeOptions& options, const FabricFactory& make_fabric)
      : options_(options),
        make_fabric_(make_fabric),
        settings_(read_settings(options.signal)),
        listing_(recording::list_recordings(options.signal.source, options.out_folder)) {
    // The table of an earlier run may lie in the folder itself.
    std::erase_if(listing_.recordings, [&](const recording::FolderEntry& entry) {
      std::error_code absent;
      return !options.out_folder.empty() &&
             fs::equivalent(entry.path, fs::path(options.out_folder) / kTableFile, absent);
    });
  }

  void run() {
    const std::string& folder = options_.signal.source;
    if (listing_.recordings.empty()) {
      throw InputError("{}: holds no recording, and is not an instrument's data folder", folder);
    }
    if (!options_.out_folder.empty()) {
      make_folder(options_.out_folder);
    }
    std::cout << (options_.json ? R"({"files":[)" : "");
    work_in_order(listing_.recordings.size(), std::bind_front(&FolderAnalysis::take, this),
                  std::cout);
    book_.find_incidents();
    options_.json ? end_json() : print_incidents();
    if (!options_.out_folder.empty()) {
      write_report();
    }
    if (measured_ == 0) {
      throw InputError("{}: none of its recordings could be measured", folder);
    }
  }

 private:
  void take(size_t index, std::ostream& out) {
    const recording::FolderEntry& entry = listing_.recordings[index];
    if (options_.json) {
      out << fmt::format("{}\n{{\"file\":{},", index > 0 ? "," : "", Json(entry.name).text());
    }
    std::string error = entry.error;
    try {
      if (error.empty()) {
        measure_entry(static_cast<int64_t>(index), entry, out);
        ++measured_;
        return;
      }
    } catch (const std::runtime_error& failure) {
      error = failure.what();
    }
    // The report may go to a customer, who has no use for the folder's path.
    error = printable(to_utf8(error));
    if (const std::string path = entry.path.parent_path().string() + '/'; error.starts_with(path)) {
      error.erase(0, path.size());
    }
    if (const std::string name = entry.path.filename().string() + ": "; error.starts_with(name)) {
      error.erase(0, name.size());
    }
    book_.add(static_cast<int64_t>(index), {.name = entry.name, .error = error});
    out << (options_.json ? fmt::format(R"("error":{}}})", Json(error).text())
                          : fmt::format("{}: not measured: {}\n", entry.name, error));
  }

  void measure_entry(int64_t number, const recording::FolderEntry& entry, std::ostream& out) {
    AnalyzeOptions options = options_;
    SignalOptions& source = options.signal;
    source.source = entry.path.string();
    source.reading.part = entry.part;
    Signal signal =
        replay::replay_recording(source.source, settings_.config, source.channels, source.reading);
    follow_tariffs(settings_, signal);
    Database store = open_store("");
    const auto gallery =
        options.out_folder.empty()
            ? nullptr
            : std::make_unique<report::EventGallery>(store, status_channels_of(source, signal));
    const Analysis analysis =
        collect(options, signal, store, make_fabric_, {gallery.get()}, Threads::kOne);
    enter_recording(book_, number, entry.name, analysis, gallery.get());
    if (options.json) {
      print_json(analysis, out << R"("result":)");
      out << '}';
    } else {
      print_briefly(analysis, entry.name, out);
    }
  }

  void end_json() {
    std::cout << "],\n" << R"("incidents":[)";
    book_.each_incident([](const report::Incident& incident) {
      const report::CaseEvent& chief = incident.chief;
      std::cout << (incident.number > 1 ? ",\n" : "\n")
                << Json::object({{"start", format_microseconds(incident.start)},
                                 {"end", format_microseconds(incident.end)},
                                 {"files", incident.records},
                                 {"sentence", chief.sentence},
                                 {"seen_in", chief.record},
                                 {"seen_at", format_microseconds(chief.event.start)}})
                       .text();
    });
    std::cout << "],\n" << R"("skipped":)" << Json(listing_.skipped).text() << "}\n";
  }

  void print_incidents() {
    book_.each_incident([](const report::Incident& incident) {
      const size_t others = incident.records.size() - 1;
      std::cout << fmt::format(
          "{}Incident {} at {}, in {}{}\n  {}.\n", incident.number == 1 ? "\n" : "",
          incident.number, format_microseconds(incident.chief.event.start), incident.chief.record,
          others > 0 ? fmt::format(" and {} more", others) : "", incident.chief.sentence);
    });
    std::cout << fmt::format("\nRecordings measured: {} of {}. Other files, skipped: {}.\n",
                             measured_.load(), listing_.recordings.size(), listing_.skipped.size());
  }

  void write_report() {
    const fs::path folder = options_.out_folder;
    const std::string title =
        "Events in " + to_utf8(fs::canonical(options_.signal.source).filename().string());
    write_file(folder / kPageFile, [&](std::ostream& out) {
      report::write_event_page(book_, title, settings_.config, settings_.zone, out);
    });
    write_file(folder / kTableFile, std::bind_front(report::write_event_table, std::ref(book_)));
  }

  const AnalyzeOptions& options_;
  const FabricFactory& make_fabric_;
  Settings settings_;
  recording::FolderListing listing_;
  report::Casebook book_;
  std::atomic<size_t> measured_ = 0;
};

}  // namespace

bool is_folder_of_recordings(const SignalOptions& options) {
  std::error_code absent;
  const fs::path samples = DataFolder::samples_in(options.source);
  const bool has_samples = std::ranges::any_of(
      fs::directory_iterator(samples, absent),
      [](const fs::directory_entry& entry) { return entry.path().extension() == ".flac"; });
  return fs::is_directory(options.source, absent) && !has_samples &&
         !fs::exists(DataFolder::store_in(options.source), absent);
}

void analyze_folder(const AnalyzeOptions& options, const FabricFactory& make_fabric) {
  const SignalOptions& source = options.signal;
  if (source.start || source.end || source.reading.part ||
      source.reading.raw != recording::RawOptions()) {
    throw InputError("{}: a folder of recordings takes none of --start, --end, --part and --raw",
                     source.source);
  }
  FolderAnalysis(options, make_fabric).run();
}

}  // namespace sagitta::app
