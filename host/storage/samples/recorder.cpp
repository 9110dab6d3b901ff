#include "host/storage/samples/recorder.hpp"

#include <utility>

#include "host/base/files.hpp"

namespace sagitta::samples {
namespace {

using namespace std::chrono_literals;

// A memory card can stall for seconds, so the queue holds 4 s of samples, in 8 MB.
constexpr size_t kMostWaiting = 120;
constexpr size_t kMostWaitingOfSimulation = 16;
constexpr Duration kMoment = 20ms;  // Less than a batch lasts, so measurement keeps up regardless

constexpr Duration kLongestSegment = 1min;
// The ring has room for at least this many segments, so that it never loses much at once.
constexpr double kFewestSegments = 8;
constexpr double kSmallestAllowance = 1e6;
constexpr Duration kSyncPeriod = 2s;
constexpr Duration kPauseAfterFailure = 5s;

}  // namespace

Recorder::Recorder(Ring& ring, Source source, Hooks hooks)
    : ring_(ring),
      source_(source),
      hooks_(std::move(hooks)),
      thread_(std::bind_front(&Recorder::work, this)) {}

void Recorder::add(const SharedBatch& batch) {
  if (!hooks_.allowance().is_on) {
    return;
  }
  std::unique_lock lock(mutex_);
  if (source_ == Source::kCanWait) {
    changed_.wait(lock, [this] { return waiting_.size() < kMostWaitingOfSimulation; });
  } else if (source_ == Source::kCanWaitAMoment) {
    changed_.wait_for(lock, kMoment, [this] { return waiting_.size() < kMostWaiting; });
  }
  if (waiting_.size() < kMostWaiting) {
    waiting_.push_back(batch);
    changed_.notify_all();
  } else {
    has_dropped_ = true;
  }
}

void Recorder::drain() {
  std::unique_lock lock(mutex_);
  waiting_.emplace_back();
  changed_.notify_all();
  changed_.wait(lock, [this] { return waiting_.empty(); });
}

// The thread wakes without samples too, since the ring must give way when results need its room.
void Recorder::work(const std::stop_token& stop) {
  while (true) {
    std::unique_lock lock(mutex_);
    const bool has_work = changed_.wait_for(lock, stop, 1s, [this] { return !waiting_.empty(); });
    const SharedBatch batch = has_work ? waiting_.front() : nullptr;
    const bool has_dropped = std::exchange(has_dropped_, false);
    lock.unlock();

    const Allowance allowance = hooks_.allowance();
    if (batch != nullptr && allowance.is_on && allowance.bytes >= kSmallestAllowance) {
      attempt([&] { write(*batch, allowance.bytes); });
    } else if (has_work || !allowance.is_on || stop.stop_requested()) {
      attempt([this] { close_segment(); });
    }
    ring_.trim_to(allowance.bytes);
    if (has_dropped) {
      note_gap("the disk has fallen behind");
    }
    if (!has_work && stop.stop_requested()) {
      return;
    }
    if (has_work) {
      lock.lock();
      waiting_.pop_front();
      changed_.notify_all();
    }
  }
}

void Recorder::write(const Batch& batch, double allowed_bytes) {
  if (writer_ &&
      (!writer_->is_continued_by(batch) ||
       batch.start() - writer_->written().start >= kLongestSegment ||
       static_cast<double>(writer_->written().bytes) > allowed_bytes / kFewestSegments)) {
    close_segment();
  }
  if (steady_clock() < next_try_) {
    return;
  }
  if (!writer_) {
    make_folder(ring_.folder());
    writer_.emplace(ring_.folder(), ring_.begin_segment(), batch);
  }
  writer_->add(batch);
  ring_.show(writer_->written());
  if (steady_clock() >= next_sync_) {
    writer_->sync();
    next_sync_ = steady_clock() + kSyncPeriod;
  }
}

void Recorder::close_segment() {
  if (writer_) {
    writer_->finish();
    ring_.show(writer_->written());
    writer_.reset();
    ring_.end_segment();
  }
}

void Recorder::attempt(const std::function<void()>& action) try {
  action();
} catch (const std::exception& failure) {
  if (writer_) {
    ring_.show(writer_->written());
    ring_.drop_empty_end();
  }
  writer_.reset();
  ring_.end_segment();
  next_try_ = steady_clock() + kPauseAfterFailure;
  note_gap(failure.what());
}

void Recorder::note_gap(const std::string& cause) {
  if (steady_clock() >= next_note_) {
    next_note_ = steady_clock() + 1h;
    hooks_.note({Severity::kWarning, "recording gap", cause,
                 "samples are missing from the continuous recording; measurement goes on, and "
                 "further gaps in this hour are not entered"});
  }
}

}  // namespace sagitta::samples
