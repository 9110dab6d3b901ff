#include "host/storage/archivist.hpp"

#include <algorithm>
#include <utility>

#include "host/base/log.hpp"
#include "host/storage/store/data_folder.hpp"
#include "host/storage/store/events.hpp"
#include "host/storage/store/intervals.hpp"
#include "host/storage/store/short_time.hpp"
#include "host/storage/store/store_mark.hpp"
#include "host/storage/store/waveforms.hpp"

namespace sagitta {

Archivist::Archivist(Database& store, Hooks hooks, std::filesystem::path data_folder)
    : store_(store),
      logbook_(store),
      hooks_(std::move(hooks)),
      data_folder_(std::move(data_folder)),
      backlog_(data_folder_.empty() ? "" : DataFolder::backlog_in(data_folder_)) {}

void Archivist::on_start(const Setup& setup) {
  close_unfinished();
  setup_ = SetupRow::of(setup);
  file_period_ = setup.config.file_period;
  now_ = setup.start;
  closed_.reset();
  short_time_.emplace(setup);
}

void Archivist::on_end() {
  flush([] {});
  save_block(short_time_ ? short_time_->finish() : std::nullopt);
}

void Archivist::save_block(const std::optional<ShortTimeBlock>& block) {
  if (block && !try_write([&] { save_short_time(store_, *block); })) {
    count_loss();
  }
}

// The 150/180-cycle intervals share the commit of the next longer one, which spares the flash.
void Archivist::on_interval(const Interval& interval) {
  now_ = std::max(now_, interval.end);
  uncommitted_.push_back(interval);
  if (interval.period != Period::k150Cycles) {
    if (!is_filed(interval.period) || data_folder_.empty()) {
      flush([] {});
    }
    return;
  }
  save_block(short_time_ ? short_time_->add(interval) : std::nullopt);
  // Three seconds after a tick, every result that ended before the tick has been stored.
  const Utc tick = floor_to(interval.start, file_period_);
  if (!closed_ || tick > *closed_) {
    closed_ = tick;
    close_files_by({tick});
  }
}

void Archivist::save_checkpoint(std::vector<ProgressPiece> pieces, bool is_last) {
  const std::optional<ShortTimeBlock> news = short_time_ ? short_time_->take_news() : std::nullopt;
  const DeferredWrite checkpoint{std::move(pieces)};
  flush([&] {
    apply(checkpoint);
    if (news) {
      save_short_time_news(store_, *news);
    }
  });
  if (is_last && backlog_.failure()) {
    defer(checkpoint);
  }
}

std::vector<std::string> Archivist::saved_progress(std::string_view name) {
  std::vector<std::string> contents = load_progress(store_, name);
  for (const std::string& entry : backlog_.entries()) {
    const std::optional<DeferredWrite> write = DeferredWrite::unpack(entry);
    const auto* pieces = write ? std::get_if<std::vector<ProgressPiece>>(&write->content) : nullptr;
    for (const ProgressPiece& piece : pieces != nullptr ? *pieces : std::vector<ProgressPiece>()) {
      if (piece.name == name) {
        contents = {piece.content};  // A last checkpoint has no journals
      }
    }
  }
  return contents;
}

void Archivist::close_all_files(bool source_has_ended) {
  close_files_by({.time = now_, .everything = true, .open_events = source_has_ended});
}

void Archivist::close_files_by(const Closing& closing) {
  bool any = false;
  if (try_write([&] { any = close_files(store_, closing); }) && any) {
    hooks_.on_files_closed();
  }
}

void Archivist::flush(const Write& with_them) {
  std::vector<DeferredWrite> writes;
  for (Interval& interval : std::exchange(uncommitted_, {})) {
    writes.push_back({std::move(interval), setup_});
  }
  const bool is_written = try_write([&] {
    std::ranges::for_each(writes, std::bind_front(&Archivist::apply, this));
    with_them();
  });
  for (DeferredWrite& write : is_written ? std::span<DeferredWrite>() : writes) {
    is_filed(std::get<Interval>(write.content).period) ? defer(std::move(write)) : count_loss();
  }
}

void Archivist::on_event(const Event& event, const Waveform* waveform) {
  now_ = std::max(now_, event.end);
  const DeferredWrite write{event, setup_};
  const bool has_room = waveform != nullptr && hooks_.has_room_for_waveforms();
  const bool is_saved = has_room && try_write([&] {
                          save_waveform(store_, *waveform);
                          enter_for_filing(store_, *waveform, save_setup(store_, setup_));
                          apply(write);
                        });
  if (!is_saved) {
    if (has_room) {
      count_loss(&StoreFailure::lost_waveforms);
    }
    write_or_defer(write);
  }
  if (!event.open) {
    log_info("{} of magnitude {:.2f} for {:.3f} s at {}", event.type, event.magnitude,
             to_seconds(event.end - event.start), format_microseconds(event.start));
  }
}

// It is not filed, since Enel's and Terna's files have one waveform for an event.
void Archivist::on_end_waveform(const Waveform& waveform) {
  if (hooks_.has_room_for_waveforms() && !try_write([&] { save_waveform(store_, waveform); })) {
    count_loss(&StoreFailure::lost_waveforms);
  }
}

void Archivist::on_loss(const Loss& loss) {
  note({Severity::kError, "data lost", loss.cause,
        "the data after " + format_microseconds(loss.from) + " are flagged"});
}

void Archivist::close_unfinished() {
  write_or_defer({DeferredWrite::EndOfOpenEvents()});
}

void Archivist::note(const Note& note) {
  note.announce();
  write_or_defer({note});
}

void Archivist::apply(const DeferredWrite& write) {
  if (const auto* interval = std::get_if<Interval>(&write.content)) {
    if (save_interval(store_, *interval, kept_variables_of(interval->period)) &&
        is_filed(interval->period)) {
      enter_for_filing(store_, *interval, save_setup(store_, write.setup));
      hooks_.on_filed_interval(*interval);
    }
  } else if (const auto* event = std::get_if<Event>(&write.content)) {
    Event saved = *event;
    if (!has_waveform(store_, saved.waveform_id)) {
      saved.waveform_id.clear();
    }
    save_event(store_, saved);
    enter_for_filing(store_, saved, save_setup(store_, write.setup));
    hooks_.on_saved_event(saved);
  } else if (const auto* note = std::get_if<Note>(&write.content)) {
    logbook_.save(*note);
  } else if (const auto* pieces = std::get_if<std::vector<ProgressPiece>>(&write.content)) {
    std::ranges::for_each(*pieces, std::bind_front(save_progress, std::ref(store_)));
  } else {
    recover_short_time(store_);
    if (const int closed = close_unfinished_events(store_); closed > 0) {
      logbook_.write({Severity::kWarning, "unfinished events",
                      fmt::format("{} were open when the last run ended", closed),
                      "they end where they were last seen"});
    }
  }
}

void Archivist::write_or_defer(const DeferredWrite& write) {
  if (!try_write([&] { apply(write); })) {
    defer(write);
  }
}

// When room is short, an event waits without its traces.
void Archivist::defer(DeferredWrite write) {
  using enum StoreBacklog::Rank;
  if (backlog_.add(write.pack(), kBulky)) {
    return;
  }
  auto* event = std::get_if<Event>(&write.content);
  if (event != nullptr) {
    event->traces.clear();
  }
  const bool is_bulky = std::holds_alternative<Interval>(write.content) ||
                        std::holds_alternative<std::vector<ProgressPiece>>(write.content);
  if (is_bulky || !backlog_.add(write.pack(), kEssential)) {
    count_loss(event != nullptr ? &StoreFailure::lost_events : nullptr);
  }
}

void Archivist::count_loss(int64_t StoreFailure::* kind) {
  StoreFailure failure = backlog_.failure().value_or(StoreFailure{"a result could not be stored"});
  ++failure.lost_results;
  if (kind != nullptr) {
    ++(failure.*kind);
  }
  backlog_.set_failure(failure);
}

void Archivist::commit(const Write& write) {
  Transaction transaction(store_);
  write();
  transaction.commit();
}

// Each entry has a transaction of its own, as room may be short. One that the store will never take
// must not hold up the rest.
void Archivist::write_backlog() {
  for (; !backlog_.entries().empty(); backlog_.remove_first()) {
    const std::optional<DeferredWrite> write = DeferredWrite::unpack(backlog_.entries().front());
    try {
      write ? commit([&] { apply(*write); }) : count_loss();
    } catch (const RefusedRow&) {
      count_loss();
    }
  }
}

bool Archivist::try_write(const Write& write) try {
  write_backlog();
  if (const std::optional<StoreFailure>& failure = backlog_.failure()) {
    const Note note{Severity::kError, "store failed", failure->cause, failure->describe_loss()};
    commit([&] {
      write();
      logbook_.save(note);
    });
    note.announce();
    backlog_.set_failure(std::nullopt);
  } else {
    commit(write);
  }
  if (std::exchange(shown_failure_, std::nullopt)) {
    hooks_.on_failure(std::nullopt);
  }
  if (!data_folder_.empty()) {
    write_store_mark(store_, data_folder_);
  }
  return true;
} catch (const DatabaseError& error) {
  if (std::exchange(shown_failure_, error.what()) != error.what()) {
    log_error("results cannot be stored: {}", error.what());
    StoreFailure failure = backlog_.failure().value_or(StoreFailure());
    failure.cause = error.what();
    backlog_.set_failure(failure);
    hooks_.on_failure(shown_failure_);
  }
  return false;
}

}  // namespace sagitta
