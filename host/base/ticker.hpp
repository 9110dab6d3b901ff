#pragma once

#include <spdlog/spdlog.h>

#include <condition_variable>
#include <functional>
#include <thread>

#include "host/base/time.hpp"

namespace sagitta {

// Does a chore at once and then after every pause, on a thread of its own. One that throws is
// logged and tried again.
class Ticker {
 public:
  using Chore = std::function<void(const std::stop_token&)>;

  Ticker(Duration pause, Chore chore) : thread_(run, pause, std::move(chore)) {}

 private:
  static void run(const std::stop_token& stop, Duration pause, const Chore& chore) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any stopped;
    for (std::string last_failure; !stop.stop_requested();) {
      try {
        chore(stop);
        last_failure.clear();
      } catch (const std::exception& failure) {
        if (last_failure != failure.what() && !stop.stop_requested()) {
          spdlog::error("{}", failure.what());
        }
        last_failure = failure.what();
      }
      stopped.wait_for(lock, stop, pause, [] { return false; });
    }
  }

  std::jthread thread_;
};

}  // namespace sagitta
