#include "host/storage/result_queue.hpp"

namespace sagitta {
namespace {

constexpr size_t kMostBytes = size_t{8} << 20;
constexpr size_t kBytesOfAnyJob = 1024;

size_t bytes_of(const Waveform& waveform) {
  return waveform.size() * (waveform.channels.size() + 1) * sizeof(int32_t);
}

size_t bytes_of(const Event& event, const Waveform* waveform) {
  size_t bytes = 0;
  for (const Trace& trace : event.traces) {
    bytes += trace.points.size() * sizeof(Trace::Point);
  }
  return bytes + (waveform != nullptr ? bytes_of(*waveform) : 0);
}

}  // namespace

ResultQueue::ResultQueue(Listener& receiver)
    : receiver_(receiver), thread_(std::bind_front(&ResultQueue::work, this)) {}

void ResultQueue::on_start(const Setup& setup) {
  post([this, setup] { receiver_.on_start(setup); });
}

void ResultQueue::on_interval(const Interval& interval) {
  post([this, interval] { receiver_.on_interval(interval); },
       interval.values.size() * sizeof(float));
}

void ResultQueue::on_event(const Event& event, const Waveform* waveform) {
  const auto copy = waveform != nullptr ? std::make_shared<const Waveform>(*waveform) : nullptr;
  post([this, event, copy] { receiver_.on_event(event, copy.get()); }, bytes_of(event, waveform));
}

void ResultQueue::on_end_waveform(const Waveform& waveform) {
  const auto copy = std::make_shared<const Waveform>(waveform);
  post([this, copy] { receiver_.on_end_waveform(*copy); }, bytes_of(waveform));
}

void ResultQueue::on_loss(const Loss& loss) {
  post([this, loss] { receiver_.on_loss(loss); });
}

void ResultQueue::on_end() {
  post([this] { receiver_.on_end(); });
}

void ResultQueue::post(std::function<void()> job, size_t bytes) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return bytes_ < kMostBytes; });
  jobs_.push_back({std::move(job), bytes + kBytesOfAnyJob});
  bytes_ += jobs_.back().bytes;
  changed_.notify_all();
}

void ResultQueue::drain() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return jobs_.empty(); });
}

void ResultQueue::work(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (changed_.wait(lock, stop, [this] { return !jobs_.empty(); })) {
    const Job job = std::move(jobs_.front());
    lock.unlock();
    job.run();
    lock.lock();
    bytes_ -= job.bytes;
    jobs_.pop_front();
    changed_.notify_all();
  }
}

}  // namespace sagitta
