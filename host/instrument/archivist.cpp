#include "host/instrument/archivist.hpp"

#include <spdlog/spdlog.h>

#include "host/store/events.hpp"
#include "host/store/intervals.hpp"
#include "host/store/setups.hpp"
#include "host/store/waveforms.hpp"

namespace sagitta {

void Archivist::on_start(const Setup& setup) {
  close_unfinished();
  setup_ = setup;
  setup_id_.reset();
  now_ = setup.start;
  closed_.reset();
}

// Saved with the first result, since that may be the first time that the store works.
int64_t Archivist::setup_id() {
  if (!setup_id_) {
    setup_id_ = save_setup(store_, setup_);
  }
  return *setup_id_;
}

// The 150/180-cycle intervals share the commit of the next longer one, which spares the flash.
void Archivist::on_interval(const Interval& interval) {
  now_ = std::max(now_, interval.end);
  waiting_.push_back(interval);
  if (interval.period != Period::k150Cycles) {
    flush();
    return;
  }
  // Three seconds after a tick, all that ended before it has been stored.
  const Utc tick = floor_to(interval.start, setup_.config.file_period);
  if (!closed_ || tick > *closed_) {
    closed_ = tick;
    close_files_by({tick});
  }
}

void Archivist::close_all_files(bool source_has_ended) {
  close_files_by({.time = now_, .everything = true, .open_events = source_has_ended});
}

void Archivist::close_files_by(const Closing& closing) {
  bool any = false;
  if (keep([&] { any = close_files(store_, closing); }) && any) {
    on_files_closed_();
  }
}

void Archivist::flush() {
  keep([&] {
    for (const Interval& interval : waiting_) {
      if (save_interval(store_, interval, kept_variables_of(interval.period))) {
        enter_for_filing(store_, interval, setup_id());
      }
    }
  });
  waiting_.clear();
}

void Archivist::on_event(const Event& event, const Waveform* waveform) {
  now_ = std::max(now_, event.end);
  keep([&] {
    if (waveform != nullptr) {
      save_waveform(store_, *waveform);
      enter_for_filing(store_, *waveform, setup_id());
    }
    save_event(store_, event);
    enter_for_filing(store_, event, setup_id());
  });
  if (!event.open) {
    spdlog::info("{} of magnitude {:.2f} for {:.3f} s at {}", event.type, event.magnitude,
                 to_seconds(event.end - event.start), format_microseconds(event.start));
  }
}

void Archivist::on_loss(const Loss& loss) {
  note(Severity::kError, "data lost", loss.cause,
       "the data after " + format_microseconds(loss.from) + " are flagged");
}

void Archivist::close_unfinished() {
  keep([&] {
    if (const int closed = close_unfinished_events(store_); closed > 0) {
      logbook_.write(Severity::kWarning, "unfinished events",
                     fmt::format("{} were open when the last run ended", closed),
                     "they end where they were last seen");
    }
  });
}

void Archivist::note(Severity severity, std::string_view kind, std::string_view cause,
                     std::string_view effect) {
  keep([&] { logbook_.write(severity, kind, cause, effect); });
}

bool Archivist::keep(const std::function<void()>& write) {
  try {
    Transaction transaction(store_);
    write();
    if (failed_writes_ != 0) {
      logbook_.write(Severity::kError, "store failed", last_failure_,
                     fmt::format("{} results were not stored", failed_writes_));
    }
    transaction.commit();
    failed_writes_ = 0;
    return true;
  } catch (const DatabaseError& error) {
    setup_id_.reset();  // Its row may have been rolled back
    ++failed_writes_;
    last_failure_ = error.what();
    spdlog::error("a result was not stored: {}", last_failure_);
    return false;
  }
}

}  // namespace sagitta
