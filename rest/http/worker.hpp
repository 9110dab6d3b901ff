// A thread of the server, with its queue of work.
#pragma once

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>

#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <thread>

namespace sagitta::rest {

class Worker {
 public:
  boost::asio::io_context& context() { return context_; }

  // For work that takes long. Clients take turns, a job each, and whatever else the context has to
  // do comes between any two jobs. Any thread may call this.
  void submit(const std::string& client, std::function<void()> job);

  void start();
  void stop();

 private:
  void run_next_job();

  boost::asio::io_context context_;
  boost::asio::executor_work_guard<boost::asio::io_context::executor_type> waits_{
      context_.get_executor()};
  std::mutex mutex_;  // Guards the next two
  std::map<std::string, std::deque<std::function<void()>>> jobs_;
  std::deque<std::string> turns_;  // The clients that have jobs; the first one's may be running
  std::jthread thread_;
};

}  // namespace sagitta::rest
