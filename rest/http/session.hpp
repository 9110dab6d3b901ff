// HTTP/1.1 on one connection, whatever carries it.
#pragma once

#include <memory>
#include <span>

#include "rest/http/messages.hpp"

namespace boost::asio {
class io_context;  // NOLINT(readability-identifier-naming)
}

namespace sagitta::rest {

// Each operation calls back on the serving thread. An operation that fails or times out closes the
// connection and drops its callback, and with that the session.
class Connection {
 public:
  virtual ~Connection() = default;

  virtual const Peer& peer() const = 0;
  virtual boost::asio::io_context& context() = 0;
  virtual bool is_open() const = 0;

  // Starts the time within which the whole request must arrive.
  virtual void expect_request() = 0;
  virtual void read(std::span<char> buffer, std::function<void(size_t)> done) = 0;
  virtual void write(std::string_view bytes, std::function<void()> done) = 0;
  virtual void run(Continuation continuation, std::function<void(Response)> done) = 0;

  // Runs a piece of long work on the serving thread, when this client has its turn.
  virtual void in_turn(std::function<void()> work) = 0;

  // Closes without losing what was written.
  virtual void finish() = 0;
  virtual void close() = 0;
};

constexpr size_t kLargestBody = size_t{256} << 10;

// `handler` must outlive the connection.
void start_session(std::shared_ptr<Connection> connection, const Handler& handler);

}  // namespace sagitta::rest
