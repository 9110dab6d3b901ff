#include "app/service_manager.hpp"

#include <sys/socket.h>
#include <sys/un.h>

#include <cstddef>
#include <cstdlib>

namespace sagitta::app {
namespace {

// A leading @ stands for the zero byte of an abstract address.
std::string notify_address() {
  const char* setting = std::getenv("NOTIFY_SOCKET");
  std::string address = setting == nullptr ? "" : setting;
  if (address.starts_with('@')) {
    address.front() = '\0';
  }
  return address;
}

}  // namespace

ServiceManager::ServiceManager()
    : address_(notify_address()),
      socket_(address_.empty() ? -1 : socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0)) {}

void ServiceManager::report_alive() {
  if (!socket_.is_open()) {
    return;
  }
  if (const auto now = std::chrono::steady_clock::now(); now >= next_report_) {
    next_report_ = now + std::chrono::milliseconds(500);
    send("WATCHDOG=1");
  }
}

// A manager that does not listen must not hold up measurement.
void ServiceManager::send(std::string_view message) {
  if (socket_.is_open()) {
    sockaddr_un to{AF_UNIX, {}};
    const size_t length =
        offsetof(sockaddr_un, sun_path) + address_.copy(to.sun_path, sizeof to.sun_path);
    sendto(socket_.get(), message.data(), message.size(), MSG_DONTWAIT | MSG_NOSIGNAL,
           reinterpret_cast<const sockaddr*>(&to), static_cast<socklen_t>(length));
  }
}

}  // namespace sagitta::app
