// One client's connection, over TCP or TLS.
#pragma once

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ssl/context.hpp>

#include "rest/http/session.hpp"
#include "rest/http/worker.hpp"

namespace sagitta::rest {

// The serving, hashing and changing threads. The later ones hold sockets of the first, and are
// destroyed before it.
using Workers = std::array<Worker, 3>;

// A connection as the server sees it when all its places are taken.
class SocketConnection : public Connection {
 public:
  struct Wait {
    Duration since;
    bool is_for_client;  // To send or to read. Otherwise the request waits for its turn
  };

  // Starts HTTP on the socket. `tls` is null for plain HTTP, and `handler` must outlive the
  // connection.
  static std::shared_ptr<SocketConnection> open(
      boost::asio::ip::tcp::socket socket, const std::shared_ptr<boost::asio::ssl::context>& tls,
      Workers& workers, const Handler& handler);

  // Empty if the connection must not be given up now, as while it changes something.
  virtual std::optional<Wait> waiting() const = 0;

  // Gives the connection up. A request that waits for its turn is first refused with status 503.
  virtual void evict() = 0;
};

}  // namespace sagitta::rest
