#include "rest/http/socket_connection.hpp"

#include <boost/asio/ip/network_v6.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <netinet/tcp.h>

#include <atomic>

#include "host/base/net/connection.hpp"
#include "rest/http/server.hpp"

namespace sagitta::rest {
namespace {

using namespace std::chrono_literals;
namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;
using Completion = std::function<void(error_code, size_t)>;
using Thread = Continuation::Thread;

// Without a limit, the kernel would take megabytes of an answer that nobody reads.
constexpr int kMostUnsentBytes = 64 << 10;

// Unwraps an IPv4 address that a dual-stack socket reports as IPv6.
asio::ip::address unmapped(const asio::ip::address& address) {
  const bool is_mapped = address.is_v6() && address.to_v6().is_v4_mapped();
  return is_mapped ? asio::ip::make_address_v4(asio::ip::v4_mapped, address.to_v6()) : address;
}

Peer peer_of(const tcp::socket& socket, bool is_secure) {
  error_code gone;
  const asio::ip::address address = unmapped(socket.remote_endpoint(gone).address());
  const asio::ip::address network =
      address.is_v6() ? asio::ip::network_v6(address.to_v6(), 64).network() : address;
  return {address.to_string(), network.to_string(),
          unmapped(socket.local_endpoint(gone).address()).to_string(), address.is_loopback(),
          is_secure};
}

// A continuation on its way. Only the serving thread may use `done`.
struct PendingWork {
  std::function<void(Response)> done;
  std::atomic<bool> is_abandoned = false;
};

class AsioConnection final : public SocketConnection,
                             public std::enable_shared_from_this<AsioConnection> {
 public:
  AsioConnection(tcp::socket socket, const std::shared_ptr<asio::ssl::context>& tls,
                 Workers& workers)
      : socket_(std::move(socket)), peer_(peer_of(socket_, tls != nullptr)), workers_(workers) {
    if (tls != nullptr) {
      tls_ = std::make_unique<asio::ssl::stream<tcp::socket&>>(socket_, *tls);
    }
  }

  void begin(const Handler& handler) {
    const auto start = [self = shared_from_this(), &handler](error_code error) {
      if (!error) {
        start_session(self, handler);
      }
    };
    expect_request();
    tls_ != nullptr ? tls_->async_handshake(asio::ssl::stream_base::server, start) : start({});
  }

  std::optional<Wait> waiting() const override { return waiting_; }

  void evict() override {
    const std::shared_ptr<PendingWork> pending = pending_.lock();
    if (pending == nullptr || !pending->done) {
      close();
      return;
    }
    pending->is_abandoned = is_leaving_ = true;
    Response refusal = error_response(503, "too many clients are waiting; try again shortly");
    refusal.headers.emplace_back("Retry-After", "5");
    std::exchange(pending->done, nullptr)(std::move(refusal));
  }

  void close() override {
    error_code ignored;
    ignored = socket_.close(ignored);
    waiting_ = {Duration::min(), /*is_for_client=*/true};
  }

  const Peer& peer() const override { return peer_; }
  asio::io_context& context() override { return workers_.front().context(); }
  bool is_open() const override { return socket_.is_open(); }

  void expect_request() override {
    await_client(is_leaving_ ? Duration::zero() : Server::kPatience);
  }

  void read(std::span<char> buffer, std::function<void(size_t)> done) override {
    const Completion then = on_success(std::move(done));
    const asio::mutable_buffer room(buffer.data(), buffer.size());
    tls_ != nullptr ? tls_->async_read_some(room, then) : socket_.async_read_some(room, then);
  }

  void write(std::string_view bytes, std::function<void()> done) override {
    await_client(is_leaving_ ? kTimeToLeave : Server::kPatience);
    const Completion then = on_success([this, done = std::move(done)](size_t /*bytes*/) {
      waiting_.reset();
      done();
    });
    const asio::const_buffer data(bytes.data(), bytes.size());
    tls_ != nullptr ? asio::async_write(*tls_, data, then) : asio::async_write(socket_, data, then);
  }

  void run(Continuation continuation, std::function<void(Response)> done) override {
    timer_.cancel();
    if (continuation.thread == Thread::kChanging) {
      waiting_.reset();
    } else if (!waiting_ || waiting_->is_for_client) {
      waiting_ = {steady_clock(), /*is_for_client=*/false};
    }
    auto pending = std::make_shared<PendingWork>();
    pending->done = std::move(done);
    pending_ = pending;
    auto work = [&home = context(), self = weak_from_this(), make = std::move(continuation.run),
                 pending]() mutable {
      Response response = pending->is_abandoned ? Response() : guarded(make);
      asio::post(home,
                 [self, response = std::move(response), pending = std::move(pending)]() mutable {
                   if (pending->done) {
                     self.lock()->complete(*pending, std::move(response));
                   }
                 });
    };
    const auto delay = std::make_shared<asio::steady_timer>(context(), continuation.delay);
    delay->async_wait([delay, thread = continuation.thread,
                       &worker = worker_for(continuation.thread), client = peer_.network,
                       work = std::move(work)](error_code /*error*/) mutable {
      thread == Thread::kServing ? work() : worker.submit(client, std::move(work));
    });
  }

  void in_turn(std::function<void()> work) override {
    workers_.front().submit(peer_.network, std::move(work));
  }

  // Closing with input unread would reset the connection, and the client would lose the answer.
  void finish() override {
    const auto end = [self = shared_from_this()](error_code error) {
      error = self->socket_.shutdown(tcp::socket::shutdown_send, error);
      self->drain();
    };
    await_client(kTimeToLeave);
    tls_ != nullptr ? tls_->async_shutdown(end) : end({});
  }

 private:
  static constexpr Duration kTimeToLeave = 2s;

  Worker& worker_for(Thread thread) {
    return workers_.at(
        thread == Thread::kChanging ? 2 : static_cast<size_t>(thread == Thread::kHashing));
  }

  // A request waits on for as long as one continuation follows another.
  void complete(PendingWork& pending, Response response) {
    if (!response.continuation) {
      waiting_.reset();
    }
    std::exchange(pending.done, nullptr)(std::move(response));
  }

  Completion on_success(std::function<void(size_t)> done) {
    return [self = shared_from_this(), done = std::move(done)](error_code error, size_t bytes) {
      error ? self->close() : done(bytes);
    };
  }

  void drain() {
    socket_.async_read_some(
        asio::buffer(unwanted_),
        on_success([self = shared_from_this()](size_t /*bytes*/) { self->drain(); }));
  }

  void await_client(Duration time) {
    waiting_ = {steady_clock(), /*is_for_client=*/true};
    timer_.expires_after(time);
    timer_.async_wait([connection = weak_from_this()](error_code cancelled) {
      if (const std::shared_ptr<AsioConnection> self = connection.lock();
          self != nullptr && !cancelled) {
        self->close();
      }
    });
  }

  tcp::socket socket_;
  std::unique_ptr<asio::ssl::stream<tcp::socket&>> tls_;
  Peer peer_;
  Workers& workers_;
  asio::steady_timer timer_{socket_.get_executor()};
  std::optional<Wait> waiting_;
  std::weak_ptr<PendingWork> pending_;
  bool is_leaving_ = false;
  std::array<char, 4096> unwanted_{};
};

}  // namespace

std::shared_ptr<SocketConnection> SocketConnection::open(
    tcp::socket socket, const std::shared_ptr<asio::ssl::context>& tls, Workers& workers,
    const Handler& handler) {
  net::prepare_accepted(socket.native_handle());
  setsockopt(socket.native_handle(), IPPROTO_TCP, TCP_NOTSENT_LOWAT, &kMostUnsentBytes,
             sizeof kMostUnsentBytes);
  const auto connection = std::make_shared<AsioConnection>(std::move(socket), tls, workers);
  connection->begin(handler);
  return connection;
}

}  // namespace sagitta::rest
