// Tells systemd that the service is ready, and that it lives, by the datagrams of sd_notify(3).
// Without NOTIFY_SOCKET it does nothing.
#pragma once

#include <chrono>
#include <string>
#include <string_view>

#include "host/base/descriptor.hpp"

namespace sagitta::app {

class ServiceManager {
 public:
  ServiceManager();

  void report_ready() { send("READY=1"); }

  // Cheap enough to call at any rate; it sends twice a second.
  void report_alive();

 private:
  void send(std::string_view message);

  std::string address_;
  Descriptor socket_;
  std::chrono::steady_clock::time_point next_report_;
};

}  // namespace sagitta::app
