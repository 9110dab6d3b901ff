#include "host/instrument/archivist.hpp"

#include <spdlog/spdlog.h>

#include "host/store/events.hpp"
#include "host/store/intervals.hpp"
#include "host/store/waveforms.hpp"

namespace sagitta {

// The 150/180-cycle intervals share the commit of the next longer one, which spares the flash.
void Archivist::on_interval(const Interval& interval) {
  waiting_.push_back(interval);
  if (interval.period != Period::k150Cycles) {
    flush();
  }
}

void Archivist::flush() {
  keep([&] {
    for (const Interval& interval : waiting_) {
      save_interval(store_, interval, kept_variables_of(interval.period));
    }
  });
  waiting_.clear();
}

void Archivist::on_event(const Event& event, const Waveform* waveform) {
  keep([&] {
    if (waveform != nullptr) {
      save_waveform(store_, *waveform);
    }
    save_event(store_, event);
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

void Archivist::keep(const std::function<void()>& write) {
  try {
    Transaction transaction(store_);
    write();
    if (failed_writes_ != 0) {
      logbook_.write(Severity::kError, "store failed", last_failure_,
                     fmt::format("{} results were not stored", failed_writes_));
    }
    transaction.commit();
    failed_writes_ = 0;
  } catch (const DatabaseError& error) {
    ++failed_writes_;
    last_failure_ = error.what();
    spdlog::error("a result was not stored: {}", last_failure_);
  }
}

}  // namespace sagitta
