// Stores a running instrument's results, and closes the PQDIF files that hold them on schedule.
// While the store fails, the results that matter most wait in the backlog; the logbook later says
// how many of the rest were lost.
#pragma once

#include <functional>

#include "host/measure/aggregation/short_time.hpp"
#include "host/measure/listener.hpp"
#include "host/storage/backlog.hpp"
#include "host/storage/deferred_write.hpp"
#include "host/storage/logbook/logbook.hpp"
#include "host/storage/store/filings.hpp"

namespace sagitta {

class Archivist final : public Listener {
 public:
  struct Hooks {
    std::function<void()> on_files_closed = [] {
    };
    // This hook gets the cause when the store fails, and nothing when it works again.
    std::function<void(const std::optional<std::string>&)> on_failure = [](const auto&) {
    };
    std::function<bool()> has_room_for_waveforms = [] {
      return true;
    };
    // These two hooks run within the transaction that stores the result.
    std::function<void(const Interval&)> on_filed_interval = [](const Interval&) {
    };
    std::function<void(const Event&)> on_saved_event = [](const Event&) {
    };
  };

  // With a data folder, the archivist keeps its backlog and the store's mark there. It then expects
  // a checkpoint after each 10 min interval, and commits the two together.
  Archivist(Database& store, Hooks hooks, std::filesystem::path data_folder = {});
  explicit Archivist(Database& store) : Archivist(store, Hooks()) {}

  void on_start(const Setup& setup) override;
  void on_interval(const Interval& interval) override;
  void on_event(const Event& event, const Waveform* waveform) override;
  void on_end_waveform(const Waveform& waveform) override;
  void on_loss(const Loss& loss) override;
  void on_end() override;

  // Only a run's last checkpoint is worth its room in the backlog.
  void save_checkpoint(std::vector<ProgressPiece> pieces, bool is_last);

  // The stored pieces of this name, with those that wait in the backlog.
  std::vector<std::string> saved_progress(std::string_view name);

  // Events that the last run left open end where they were last seen, and the short-time values
  // that it had gathered are stored.
  void close_unfinished();

  // Closes the files of all results that have ended, ahead of the schedule. Events that are still
  // open are filed too if the source has ended; otherwise the next start ends them.
  void close_all_files(bool source_has_ended);

  void note(const Note& note);

  StoreBacklog& backlog() { return backlog_; }

 private:
  using Write = std::function<void()>;

  void flush(const Write& with_them);
  void save_block(const std::optional<ShortTimeBlock>& block);
  void close_files_by(const Closing& closing);
  void apply(const DeferredWrite& write);
  void commit(const Write& write);
  void write_backlog();
  bool try_write(const Write& write);
  void write_or_defer(const DeferredWrite& write);
  void defer(DeferredWrite write);
  void count_loss(int64_t StoreFailure::* kind = nullptr);

  Database& store_;
  Logbook logbook_;
  Hooks hooks_;
  std::filesystem::path data_folder_;
  StoreBacklog backlog_;
  SetupRow setup_;
  Duration file_period_{};
  Utc now_;                    // The latest time that a result has reached
  std::optional<Utc> closed_;  // The last tick of the schedule whose files are closed
  std::vector<Interval> uncommitted_;
  std::optional<ShortTimeCollector> short_time_;
  std::optional<std::string> shown_failure_;
};

}  // namespace sagitta
