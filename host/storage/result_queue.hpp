// Hands results from the thread that measures to one that stores them, so that neither the disk nor
// another writer's lock can hold up measurement.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <thread>

#include "host/measure/listener.hpp"

namespace sagitta {

class ResultQueue final : public Listener {
 public:
  // The destructor passes on the results that still wait. Windows are never passed on.
  explicit ResultQueue(Listener& receiver);

  void on_start(const Setup& setup) override;
  void on_interval(const Interval& interval) override;
  void on_event(const Event& event, const Waveform* waveform) override;
  void on_end_waveform(const Waveform& waveform) override;
  void on_loss(const Loss& loss) override;
  void on_end() override;

  // Runs `job` on the receiver's thread, after the jobs before it. The call blocks only while the
  // queue is full, which takes a quarter of an hour of intervals, or six waveforms of the usual
  // length.
  void post(std::function<void()> job, size_t bytes = 0);

  // Returns once every queued job has run.
  void drain();

 private:
  struct Job {
    std::function<void()> run;
    size_t bytes;
  };

  void work(const std::stop_token& stop);

  Listener& receiver_;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::deque<Job> jobs_;  // The running job stays at the front until it is done
  size_t bytes_ = 0;
  std::jthread thread_;
};

}  // namespace sagitta
