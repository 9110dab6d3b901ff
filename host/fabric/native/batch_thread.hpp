// Repeats a batch of work on a thread of its own, a bounded way ahead of the thread that waits.
#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <thread>

namespace sagitta::native {

class BatchThread {
 public:
  // `batch` returns false when it was the last. At most `lead` are done between two calls of
  // wait().
  BatchThread(std::function<bool()> batch, int lead);

  // Waits for half of the lead. It returns false, or throws what a batch threw, once all are done.
  bool wait();

 private:
  void work(const std::stop_token& stop);

  std::function<bool()> batch_;
  int lead_;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  int done_ = 0;  // Since the last wait()
  bool ended_ = false;
  std::exception_ptr error_;
  std::jthread thread_;
};

}  // namespace sagitta::native
