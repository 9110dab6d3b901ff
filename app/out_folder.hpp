// What `analyze --out` writes: COMTRADE for each waveform as it comes, and at the end PQDIF and the
// report.
#pragma once

#include <filesystem>

#include "app/event_report.hpp"
#include "host/storage/store/filings.hpp"

namespace sagitta::app {

class OutFolder final : public Listener {
 public:
  // The three arguments must outlive this object.
  OutFolder(const AnalyzeOptions& options, const Signal& signal, Database& store);

  // The interval or the event must be in the store already.
  void on_interval(const Interval& interval) override;
  void on_event(const Event& event, const Waveform* waveform) override;
  void on_loss(const Loss& /*loss*/) override {}

  void finish(const Analysis& analysis, const Settings& settings);

 private:
  std::string stem_sparing_source(const std::string& stem,
                                  std::initializer_list<const char*> extensions) const;
  void write_pqdif(const std::string& stem, FileContents contents, Utc end);

  const AnalyzeOptions& options_;
  const Setup& setup_;
  Database& store_;
  std::filesystem::path folder_;
  int64_t setup_id_;
  ShortRecordingReport event_report_;
};

}  // namespace sagitta::app
