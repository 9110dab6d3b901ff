#include "host/fabric/native/batch_thread.hpp"

namespace sagitta::native {

BatchThread::BatchThread(std::function<bool()> batch, int lead)
    : batch_(std::move(batch)), lead_(lead), thread_(std::bind_front(&BatchThread::work, this)) {}

bool BatchThread::wait() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return ended_ || done_ >= lead_ / 2; });
  if (error_) {
    std::rethrow_exception(error_);
  }
  done_ = 0;
  changed_.notify_all();
  return !ended_;
}

void BatchThread::work(const std::stop_token& stop) {
  for (bool has_more = true; has_more && !stop.stop_requested();) {
    std::exception_ptr error;
    try {
      has_more = batch_();
    } catch (const std::exception&) {
      error = std::current_exception();
      has_more = false;
    }
    std::unique_lock lock(mutex_);
    error_ = error;
    ended_ = !has_more;
    if (++done_ == lead_ / 2 || ended_) {
      changed_.notify_all();
    }
    changed_.wait(lock, stop, [this] { return ended_ || done_ < lead_; });
  }
}

}  // namespace sagitta::native
