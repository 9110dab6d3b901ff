#include "app/event_report.hpp"

#include "host/analysis/report/events/page.hpp"
#include "host/base/encoding.hpp"
#include "host/fabric/stamps.hpp"
#include "host/formats/open.hpp"

namespace sagitta::app {
namespace {

bool may_be_short(const Signal& signal, Utc time) {
  return signal.kind != "scenario" &&
         time - signal.setup.start < kIntervalPeriod - std::chrono::seconds(1);
}

}  // namespace

std::vector<recording::StatusChannel> status_channels_of(const SignalOptions& options,
                                                         const Signal& signal) {
  if (signal.kind != "comtrade") {
    return {};
  }
  recording::Recording recording = recording::open_recording(options.source, options.reading);
  recording.header.start =
      signal.setup.start;  // The replay has set a date aside if it was unusable
  return recording::find_status_changes(recording);
}

void enter_recording(report::Casebook& book, int64_t number, const std::string& name,
                     const Analysis& analysis, report::EventGallery* gallery) {
  const Signal& signal = analysis.signal;
  report::CaseRecord record{name, signal.station, signal.setup.start, analysis.summary.end};
  for (const std::string& guess : signal.guesses) {
    record.notes += "Inferred: " + guess + '\n';
  }
  for (const std::string& warning : analysis.warnings) {
    record.notes += "Warning: " + warning + '\n';
  }
  report::enter_events(book, number, analysis.store, signal.setup, gallery);
  book.add(number, record);
}

bool is_short_recording(const Analysis& analysis) {
  return may_be_short(analysis.signal, analysis.summary.end);
}

ShortRecordingReport::ShortRecordingReport(const SignalOptions& options, const Signal& signal,
                                           Database& store)
    : options_(options), signal_(signal), store_(store) {}

void ShortRecordingReport::on_event(const Event& event, const Waveform* waveform) {
  if (may_be_short(signal_, event.start)) {
    (gallery_ ? *gallery_ : gallery_.emplace(store_, status_channels_of(options_, signal_)))
        .on_event(event, waveform);
  }
}

void ShortRecordingReport::write_page(const Analysis& analysis, const Settings& settings,
                                      std::ostream& out) {
  const std::string name = to_utf8(std::filesystem::path(options_.source).filename().string());
  enter_recording(book_, 1, name, analysis, gallery_ ? &*gallery_ : nullptr);
  book_.find_incidents();
  report::write_event_page(book_, "Events in " + name, settings.config, settings.zone, out);
}

void ShortRecordingReport::write_table(std::ostream& out) {
  report::write_event_table(book_, out);
}

}  // namespace sagitta::app
