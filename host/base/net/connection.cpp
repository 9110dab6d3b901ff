#include "host/base/net/connection.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

namespace sagitta::net {
namespace {

bool wait_for(int descriptor, short events, std::optional<Duration> time) {
  using std::chrono::milliseconds;
  pollfd wanted{descriptor, events, 0};
  const int64_t timeout =
      time ? std::chrono::ceil<milliseconds>(std::max(*time, Duration::zero())).count() : -1;
  int ready = 0;
  do {
    ready = poll(&wanted, 1, static_cast<int>(timeout));
  } while (ready < 0 && errno == EINTR);
  return ready != 0;
}

// Transfers all the bytes with `move`, which is recv or send, or returns false.
template <typename Byte, typename Move>
bool move_all(int socket, short event, std::span<Byte> bytes, Move move) {
  const Duration deadline = steady_clock() + Connection::kPatience;
  while (!bytes.empty()) {
    const ssize_t count = move(socket, bytes.data(), bytes.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
    if (count > 0) {
      bytes = bytes.subspan(count);
    } else if (count == 0 || errno != EAGAIN ||
               !wait_for(socket, event, deadline - steady_clock())) {
      return false;
    }
  }
  return true;
}

template <typename Value>
void set_option(int socket, int level, int option, Value value) {
  setsockopt(socket, level, option, &value, sizeof value);
}

}  // namespace

// Keep-alive runs only while nothing awaits an acknowledgement. The user timeout covers the rest,
// and ends the keep-alive's probes too.
void prepare_accepted(int socket) {
  set_option(socket, IPPROTO_TCP, TCP_NODELAY, 1);
  set_option(socket, SOL_SOCKET, SO_KEEPALIVE, 1);
  set_option(socket, IPPROTO_TCP, TCP_KEEPIDLE, 10);
  set_option(socket, IPPROTO_TCP, TCP_KEEPINTVL, 5);
  set_option(socket, IPPROTO_TCP, TCP_USER_TIMEOUT,
             static_cast<unsigned>(std::chrono::milliseconds(kLongestSilence).count()));
}

bool wait_until_readable(int descriptor, std::optional<Duration> time) {
  return wait_for(descriptor, POLLIN, time);
}

Connection::Connection(int socket, std::string peer) : socket_(socket), peer_(std::move(peer)) {
  prepare_accepted(socket);
  set_option(socket, SOL_SOCKET, SO_SNDBUF, 64 << 10);
  // A library that sends on the socket itself needs the same limit.
  set_option(socket, SOL_SOCKET, SO_SNDTIMEO, timeval{kPatience.count(), 0});
}

bool Connection::read(std::span<uint8_t> bytes) {
  return move_all(socket(), POLLIN, bytes, recv);
}

bool Connection::write(std::span<const uint8_t> bytes) {
  return move_all(socket(), POLLOUT, bytes, send);
}

void Connection::note_valid_message() {
  has_sent_valid_message_ = true;
  last_heard_ = steady_clock();
}

void Connection::hang_up() const {
  shutdown(socket(), SHUT_RDWR);
}

}  // namespace sagitta::net
