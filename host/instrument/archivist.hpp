// Keeps a running instrument's results in the store, and closes files on them on schedule. A store
// that fails does not stop measurement: the failure is logged, and entered in the logbook when the
// store works again.
#pragma once

#include <functional>

#include "host/instrument/listener.hpp"
#include "host/logbook/logbook.hpp"
#include "host/store/filings.hpp"

namespace sagitta {

class Archivist final : public Listener {
 public:
  // `on_files_closed` is called when there are files to write.
  explicit Archivist(
      Database& store, std::function<void()> on_files_closed = [] {})
      : store_(store), logbook_(store), on_files_closed_(std::move(on_files_closed)) {}

  void on_start(const Setup& setup) override;
  void on_interval(const Interval& interval) override;
  void on_event(const Event& event, const Waveform* waveform) override;
  void on_loss(const Loss& loss) override;
  void on_end() override { flush(); }

  // Events that the last run left open end where they were last seen.
  void close_unfinished();

  // Closes files on all that has ended, ahead of the schedule. Events that are still open go in
  // too if nothing can follow; otherwise the next start ends them.
  void close_all_files(bool source_has_ended);

  void note(Severity severity, std::string_view kind, std::string_view cause,
            std::string_view effect);

 private:
  void flush();
  void close_files_by(const Closing& closing);
  int64_t setup_id();
  bool keep(const std::function<void()>& write);

  Database& store_;
  Logbook logbook_;
  std::function<void()> on_files_closed_;
  Setup setup_;
  std::optional<int64_t> setup_id_;
  Utc now_;                    // By the results
  std::optional<Utc> closed_;  // The last tick of the schedule that has been served
  std::vector<Interval> waiting_;
  int failed_writes_ = 0;
  std::string last_failure_;
};

}  // namespace sagitta
