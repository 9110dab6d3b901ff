// An HTTP/1.1 server on a thread of its own. Boost.Beast, which is slow to compile, stays behind
// it.
#pragma once

#include <cstdint>
#include <memory>

#include "rest/http.hpp"

namespace sagitta::rest {

class Server {
 public:
  static constexpr size_t kLargestBody = size_t{256} << 10;
  static constexpr int kMostConnections = 64;
  static constexpr int kIdleSeconds = 30;

  // Listens at once, or throws an InputError. Port 0 takes any free port.
  Server(const std::string& address, uint16_t port, Handler handler);
  ~Server();

  // "http://127.0.0.1:8080"
  std::string url() const;

 private:
  class Listener;
  std::unique_ptr<Listener> listener_;
};

}  // namespace sagitta::rest
