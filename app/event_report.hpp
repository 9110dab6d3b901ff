// What `analyze` and `report` need to make the report on a recording's events.
#pragma once

#include "app/analysis.hpp"
#include "host/analysis/report/events/gallery.hpp"
#include "host/runtime/settings.hpp"

namespace sagitta::app {

// The status channels that change in the recording. A source that has none, or can be read only
// once, gives none.
std::vector<recording::StatusChannel> status_channels_of(const SignalOptions& options,
                                                         const Signal& signal);

// Enters a recording that has been measured, with its events.
void enter_recording(report::Casebook& book, int64_t number, const std::string& name,
                     const Analysis& analysis, report::EventGallery* gallery);

// A recording with no whole 10 min interval cannot be judged by a standard, and gets this report.
bool is_short_recording(const Analysis& analysis);

// Draws figures only while the recording may still prove short.
class ShortRecordingReport final : public Listener {
 public:
  // The arguments must outlive the report.
  ShortRecordingReport(const SignalOptions& options, const Signal& signal, Database& store);

  void on_interval(const Interval& /*interval*/) override {}
  void on_event(const Event& event, const Waveform* waveform) override;
  void on_loss(const Loss& /*loss*/) override {}

  void write_page(const Analysis& analysis, const Settings& settings, std::ostream& out);

  // After the page.
  void write_table(std::ostream& out);

 private:
  const SignalOptions& options_;
  const Signal& signal_;
  Database& store_;
  std::optional<report::EventGallery> gallery_;
  report::Casebook book_;
};

}  // namespace sagitta::app
