#include "rest/server.hpp"

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core.hpp>
#include <boost/beast/http.hpp>
#include <spdlog/spdlog.h>

#include <sstream>
#include <thread>

#include "host/base/input_error.hpp"
#include "host/base/text.hpp"

namespace sagitta::rest {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
namespace http = beast::http;
using asio::ip::tcp;

constexpr size_t kChunkBytes = size_t{64} << 10;

// One connection. It lives for as long as an operation on it is pending.
class Session : public std::enable_shared_from_this<Session> {
 public:
  Session(tcp::socket socket, const Handler& handler, int& sessions)
      : stream_(std::move(socket)), handler_(handler), sessions_(sessions) {
    ++sessions_;
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() { --sessions_; }

  void read() {
    parser_ = std::make_unique<http::request_parser<http::string_body>>();
    parser_->body_limit(Server::kLargestBody);
    stream_.expires_after(std::chrono::seconds(Server::kIdleSeconds));
    // Header first: in one step, Beast 1.74 forgets that the stated length was over the limit.
    http::async_read_header(stream_, input_, *parser_, then(&Session::on_header));
  }

 private:
  using Step = void (Session::*)(beast::error_code);

  std::function<void(beast::error_code, size_t)> then(Step step) {
    return [self = shared_from_this(), step](beast::error_code error, size_t /*bytes*/) {
      (*self.*step)(error);
    };
  }

  void on_header(beast::error_code error) {
    if (error) {
      on_request(error);
    } else if (beast::iequals(parser_->get()[http::field::expect], "100-continue")) {
      output_ = "HTTP/1.1 100 Continue\r\n\r\n";
      asio::async_write(stream_, asio::buffer(output_), then(&Session::read_body));
    } else {
      read_body(error);
    }
  }

  void read_body(beast::error_code error) {
    if (!error) {
      http::async_read(stream_, input_, *parser_, then(&Session::on_request));
    }
  }

  void on_request(beast::error_code error) {
    keep_alive_ = !error && parser_->keep_alive();
    if (!error) {
      answer(parser_->get());
    } else if (error == http::error::body_limit) {
      refuse(413, fmt::format("the request is larger than the limit of {} KiB",
                              Server::kLargestBody >> 10));
    } else if (error != http::error::end_of_stream &&
               error.category() == make_error_code(http::error::bad_method).category()) {
      refuse(400, "not a valid HTTP request: " + error.message());
    }
  }

  void refuse(unsigned status, const std::string& cause) {
    start(error_response(status, cause), /*can_chunk=*/false, /*header_only=*/false);
  }

  void answer(http::request<http::string_body>& request) {
    try {
      const Request plain{std::string(request.method_string()), std::string(request.target()),
                          std::move(request.body())};
      start(handler_(plain), request.version() >= 11, request.method() == http::verb::head);
    } catch (const std::exception& failure) {
      spdlog::error("a request failed: {}", failure.what());
      refuse(500, failure.what());
    }
  }

  std::string next_chunk() {
    std::string chunk;
    while (body_ && chunk.size() < kChunkBytes) {
      if (!body_(chunk)) {
        body_ = nullptr;
      }
    }
    return chunk;
  }

  // A body that fits one chunk goes out with its length; a longer one is made as it is sent.
  void start(Response response, bool can_chunk, bool header_only) {
    body_ = std::move(response.body);
    const std::string first = next_chunk();
    chunked_ = body_ && can_chunk;
    keep_alive_ = keep_alive_ && (!body_ || chunked_);

    http::response<http::empty_body> header(static_cast<http::status>(response.status), 11);
    header.set(http::field::content_type, response.content_type);
    header.set("X-Content-Type-Options", "nosniff");
    header.set(http::field::connection, keep_alive_ ? "keep-alive" : "close");
    for (const auto& [name, value] : response.headers) {
      header.set(name, value);
    }
    if (body_) {
      header.chunked(chunked_);
    } else {
      header.content_length(first.size());
    }
    std::ostringstream text;
    text << header.base();
    if (header_only) {
      body_ = nullptr;
    }
    send(text.str() + (header_only ? "" : framed(first)));
  }

  std::string framed(const std::string& chunk) const {
    if (!chunked_) {
      return chunk;
    }
    const std::string data =
        chunk.empty() ? "" : beast::buffers_to_string(http::make_chunk(asio::buffer(chunk)));
    return body_ ? data : data + beast::buffers_to_string(http::make_chunk_last());
  }

  void send(std::string bytes) {
    output_ = std::move(bytes);
    stream_.expires_after(std::chrono::seconds(Server::kIdleSeconds));
    asio::async_write(stream_, asio::buffer(output_), then(&Session::on_sent));
  }

  void on_sent(beast::error_code error) {
    if (error) {
      return;
    }
    if (body_) {
      try {
        send(framed(next_chunk()));
      } catch (const std::exception& failure) {
        // The status has gone. Closing without the last chunk tells the client.
        spdlog::error("an answer was cut short: {}", failure.what());
      }
    } else if (keep_alive_) {
      read();
    } else {
      error = stream_.socket().shutdown(tcp::socket::shutdown_send, error);
      stream_.expires_after(std::chrono::seconds(2));
      drain(error);
    }
  }

  // Closing with input unread would reset the connection, and the client would lose the answer.
  void drain(beast::error_code error) {
    if (!error) {
      output_.resize(kChunkBytes);
      stream_.async_read_some(asio::buffer(output_), then(&Session::drain));
    }
  }

  beast::tcp_stream stream_;
  const Handler& handler_;
  int& sessions_;
  beast::flat_buffer input_;
  std::unique_ptr<http::request_parser<http::string_body>> parser_;
  std::string output_;
  TextSource body_;  // Null once all of it has been made
  bool chunked_ = false;
  bool keep_alive_ = false;
};

tcp::acceptor listen_on(asio::io_context& context, const std::string& address, uint16_t port) {
  beast::error_code error;
  const auto ip = asio::ip::make_address(address == "localhost" ? "127.0.0.1" : address, error);
  if (error) {
    throw InputError("cannot listen on {}: not an IPv4 or IPv6 address", quote(address));
  }
  try {
    return {context, tcp::endpoint(ip, port)};
  } catch (const beast::system_error& failure) {
    throw InputError("cannot listen on {} port {}: {}", address, port, failure.code().message());
  }
}

}  // namespace

class Server::Listener {
 public:
  Listener(const std::string& address, uint16_t port, Handler handler)
      : handler_(std::move(handler)),
        acceptor_(listen_on(context_, address, port)),
        endpoint_(acceptor_.local_endpoint()) {
    accept();
    thread_ = std::thread([this] { context_.run(); });
  }
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;

  ~Listener() {
    context_.stop();
    thread_.join();
  }

  const tcp::endpoint& endpoint() const { return endpoint_; }

 private:
  // At the limit, or out of descriptors, new clients wait in the kernel's queue.
  void accept() {
    if (sessions_ >= kMostConnections) {
      accept_later();
      return;
    }
    acceptor_.async_accept([this](beast::error_code error, tcp::socket socket) {
      if (error) {
        accept_later();
        return;
      }
      std::make_shared<Session>(std::move(socket), handler_, sessions_)->read();
      accept();
    });
  }

  void accept_later() {
    pause_.expires_after(std::chrono::milliseconds(20));
    pause_.async_wait([this](beast::error_code /*error*/) { accept(); });
  }

  Handler handler_;
  int sessions_ = 0;
  asio::io_context context_;  // After those two: the sessions that it destroys use them
  tcp::acceptor acceptor_;
  tcp::endpoint endpoint_;
  asio::steady_timer pause_{context_};
  std::thread thread_;
};

Server::Server(const std::string& address, uint16_t port, Handler handler)
    : listener_(std::make_unique<Listener>(address, port, std::move(handler))) {}

Server::~Server() = default;

std::string Server::url() const {
  std::ostringstream text;
  text << "http://" << listener_->endpoint();
  return text.str();
}

}  // namespace sagitta::rest
