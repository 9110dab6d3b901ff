#include "rest/http/worker.hpp"

#include <boost/asio/post.hpp>

namespace sagitta::rest {

void Worker::submit(const std::string& client, std::function<void()> job) {
  const std::scoped_lock lock(mutex_);
  if (turns_.empty()) {
    boost::asio::post(context_, [this] { run_next_job(); });
  }
  const auto [entry, is_new] = jobs_.try_emplace(client);
  entry->second.push_back(std::move(job));
  if (is_new) {
    turns_.push_back(client);
  }
}

// A client goes to the back only after its job, and so behind those that came meanwhile.
void Worker::run_next_job() {
  std::unique_lock lock(mutex_);
  const auto entry = jobs_.find(turns_.front());
  std::function<void()> job = std::move(entry->second.front());
  entry->second.pop_front();
  lock.unlock();
  job();
  job = nullptr;
  lock.lock();
  turns_.pop_front();
  if (entry->second.empty()) {
    jobs_.erase(entry);
  } else {
    turns_.push_back(entry->first);
  }
  if (!turns_.empty()) {
    boost::asio::post(context_, [this] { run_next_job(); });
  }
}

void Worker::start() {
  thread_ = std::jthread([this] { context_.run(); });
}

void Worker::stop() {
  context_.stop();
  thread_ = {};
}

}  // namespace sagitta::rest
