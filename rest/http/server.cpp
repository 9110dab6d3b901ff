#include "rest/http/server.hpp"

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ip/v6_only.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <netinet/tcp.h>

#include <list>
#include <sstream>

#include "host/base/input_error.hpp"
#include "host/base/system_clock.hpp"
#include "host/base/text.hpp"
#include "rest/http/socket_connection.hpp"

namespace sagitta::rest {
namespace {

using namespace std::chrono_literals;
namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;

// When all places are taken, a connection that has waited for this long makes way. The time shrinks
// as the kernel's queue grows, so that a newcomer gets through that queue in well under a second.
Duration time_before_eviction(int64_t queued) {
  constexpr int64_t kShortQueue = 16;
  return Duration(250ms) * kShortQueue / std::max(queued, kShortQueue);
}

// For a listening socket, Linux gives the length of its queue in this field.
int64_t queued_clients(tcp::acceptor& acceptor) {
  tcp_info info{};
  socklen_t size = sizeof info;
  getsockopt(acceptor.native_handle(), IPPROTO_TCP, TCP_INFO, &info, &size);
  return info.tcpi_unacked;
}

}  // namespace

class Server::Core {
 public:
  Core() = default;
  Core(const Core&) = delete;
  Core& operator=(const Core&) = delete;
  ~Core() { std::ranges::for_each(workers_, &Worker::stop); }

  uint16_t listen(const std::string& address, uint16_t port, bool is_secure) {
    error_code error;
    const tcp::endpoint endpoint(asio::ip::make_address(address, error), port);
    if (error) {
      throw InputError("cannot listen on {}: not an IPv4 or IPv6 address", quote(address));
    }
    tcp::acceptor acceptor(workers_.front().context());
    try {
      acceptor.open(endpoint.protocol());
      acceptor.set_option(tcp::acceptor::reuse_address(true));
      if (endpoint.address().is_v6()) {
        acceptor.set_option(asio::ip::v6_only(false));
      }
      acceptor.bind(endpoint);
      acceptor.listen();
      acceptor.non_blocking(true);
    } catch (const boost::system::system_error& failure) {
      throw InputError("cannot listen on {} port {}: {}", address, port, failure.code().message());
    }
    const tcp::endpoint bound = acceptor.local_endpoint();
    std::ostringstream url;
    url << (is_secure ? "https://" : "http://") << bound;
    urls_.push_back(url.str());
    ports_.push_back(
        {std::move(acceptor), asio::steady_timer(workers_.front().context()), is_secure});
    return bound.port();
  }

  void present(const Identity& identity) try {
    auto tls = std::make_shared<asio::ssl::context>(asio::ssl::context::tls_server);
    SSL_CTX_set_min_proto_version(tls->native_handle(), TLS1_2_VERSION);
    SSL_CTX_set_cipher_list(tls->native_handle(), "ECDHE+AESGCM:ECDHE+CHACHA20");
    SSL_CTX_set_options(tls->native_handle(), SSL_OP_NO_RENEGOTIATION);
    SSL_CTX_set_session_cache_mode(tls->native_handle(), SSL_SESS_CACHE_OFF);
    tls->use_certificate_chain(asio::buffer(identity.certificate));
    tls->use_private_key(asio::buffer(identity.key), asio::ssl::context::pem);
    asio::post(workers_.front().context(), [this, tls] { tls_ = tls; });
  } catch (const boost::system::system_error& failure) {
    throw InputError("the certificate cannot be used: {}", failure.code().message());
  }

  const std::vector<std::string>& urls() const { return urls_; }

  void start(Handler handler) {
    handler_ = std::move(handler);
    for (ListeningPort& listening : ports_) {
      await_client(listening);
    }
    std::ranges::for_each(workers_, &Worker::start);
  }

 private:
  struct ListeningPort {
    tcp::acceptor acceptor;
    asio::steady_timer pause;
    bool is_secure;
  };

  void await_client(ListeningPort& listening) {
    listening.acceptor.async_wait(tcp::acceptor::wait_read,
                                  [this, &listening](error_code /*error*/) { admit(listening); });
  }

  // At the limit of connections, or out of descriptors, new clients wait in the kernel's queue.
  void admit(ListeningPort& listening) {
    error_code error;
    for (size_t admitted = 0; !error && admitted < kMostConnections; ++admitted) {
      if (!make_way(queued_clients(listening.acceptor))) {
        break;
      }
      tcp::socket socket = listening.acceptor.accept(error);
      if (!error) {
        connections_.push_back(SocketConnection::open(
            std::move(socket), listening.is_secure ? tls_ : nullptr, workers_, handler_));
      }
    }
    error == asio::error::would_block ? await_client(listening) : await_client_later(listening);
  }

  void await_client_later(ListeningPort& listening) {
    listening.pause.expires_after(10ms);
    listening.pause.async_wait(
        [this, &listening](error_code /*error*/) { await_client(listening); });
  }

  // Returns whether there is a place. The client with the most connections makes way, first with
  // those that it leaves idle or unread.
  bool make_way(int64_t queued) {
    std::erase_if(connections_, [](const auto& connection) { return connection.expired(); });
    if (queued == 0 || connections_.size() < kMostConnections) {
      return connections_.size() < kMostConnections;
    }
    std::map<std::string, int> counts;
    for (const std::weak_ptr<SocketConnection>& connection : connections_) {
      ++counts[connection.lock()->peer().network];
    }
    const Duration latest = steady_clock() - time_before_eviction(queued);
    const auto claim_to_stay = [&](const std::weak_ptr<SocketConnection>& weak) {
      const std::shared_ptr<SocketConnection> connection = weak.lock();
      const auto wait =
          connection->waiting().value_or(SocketConnection::Wait{Duration::max(), false});
      return std::tuple(!connection->waiting(), -counts[connection->peer().network],
                        wait.since > latest, !wait.is_for_client, wait.since);
    };
    const auto weakest = std::ranges::min_element(connections_, {}, claim_to_stay);
    if (std::get<Duration>(claim_to_stay(*weakest)) > latest) {
      return false;
    }
    weakest->lock()->evict();
    connections_.erase(weakest);
    return true;
  }

  Handler handler_;
  Workers workers_;
  std::list<ListeningPort> ports_;
  std::vector<std::string> urls_;
  std::shared_ptr<asio::ssl::context> tls_;
  std::vector<std::weak_ptr<SocketConnection>> connections_;
};

Server::Server() : core_(std::make_unique<Core>()) {}

Server::~Server() = default;

uint16_t Server::listen(const std::string& address, uint16_t port, bool is_secure) {
  return core_->listen(address, port, is_secure);
}

void Server::present(const Identity& identity) {
  core_->present(identity);
}

const std::vector<std::string>& Server::urls() const {
  return core_->urls();
}

void Server::start(Handler handler) {
  core_->start(std::move(handler));
}

}  // namespace sagitta::rest
