#include "rest/http/session.hpp"

#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>

#include "host/base/log.hpp"
#include "host/base/text.hpp"
#include "rest/http/upload.hpp"
#include "rest/http/websocket.hpp"

namespace sagitta::rest {
namespace {

namespace http = boost::beast::http;

constexpr size_t kChunkBytes = size_t{64} << 10;
constexpr size_t kLargestHeader = size_t{8} << 10;
constexpr std::string_view kInvitation = "HTTP/1.1 100 Continue\r\n\r\n";

// A session lives for as long as an operation on its connection is pending.
class Session : public std::enable_shared_from_this<Session> {
 public:
  Session(std::shared_ptr<Connection> connection, const Handler& handler)
      : connection_(std::move(connection)), handler_(handler) {}

  void await_request() {
    parser_ = std::make_unique<http::request_parser<http::string_body>>();
    parser_->body_limit(UINT64_MAX);  // Until the header has said whether this is an upload
    parser_->header_limit(kLargestHeader);
    has_sent_continue_ = header_only_ = keep_alive_ = can_chunk_ = false;
    connection_->expect_request();
    parse();
  }

 private:
  std::function<void()> then(void (Session::*step)()) {
    return [self = shared_from_this(), step] {
      (*self.*step)();
    };
  }

  void read_more() {
    connection_->read(piece_, [self = shared_from_this()](size_t count) {
      self->input_.append(self->piece_.data(), count);
      self->parse();
    });
  }

  // The parser is not eager, so it returns at the end of the header.
  void parse() {
    boost::system::error_code error;
    while (!error && !parser_->is_done() && !input_.empty()) {
      const bool had_header = parser_->is_header_done();
      input_.erase(0, parser_->put(boost::asio::buffer(input_), error));
      if (error || had_header || !parser_->is_header_done()) {
        continue;
      }
      if (handler_.is_upload(std::string(parser_->get().target()))) {
        begin_upload();
        return;
      }
      parser_->body_limit(kLargestBody);
      if (parser_->content_length().value_or(0) > kLargestBody) {
        error = http::error::body_limit;
      }
    }
    if (error == http::error::body_limit) {
      respond(error_response(
          413, fmt::format("the request is larger than the limit of {} KiB", kLargestBody >> 10)));
    } else if (error == http::error::header_limit ||
               (error == http::error::need_more && input_.size() > kLargestHeader)) {
      respond(error_response(
          431, fmt::format("the header is larger than the limit of {} KiB", kLargestHeader >> 10)));
    } else if (error && error != http::error::need_more) {
      respond(error_response(400, "not a valid HTTP request: " + error.message()));
    } else if (parser_->is_done()) {
      answer();
    } else if (parser_->is_header_done() && !std::exchange(has_sent_continue_, true) &&
               awaits_invitation()) {
      connection_->write(kInvitation, then(&Session::invite_body));
    } else {
      read_more();
    }
  }

  bool awaits_invitation() const {
    return boost::beast::iequals(parser_->get()[http::field::expect], "100-continue");
  }

  void invite_body() {
    connection_->expect_request();
    read_more();
  }

  Request take_request() {
    http::request<http::string_body>& message = parser_->get();
    can_chunk_ = message.version() >= 11;
    header_only_ = message.method() == http::verb::head;
    Request request{std::string(message.method_string()),
                    std::string(message.target()),
                    {},
                    std::move(message.body()),
                    connection_->peer()};
    for (const auto& field : message) {
      request.headers[to_lower(std::string(field.name_string()))] = std::string(field.value());
    }
    return request;
  }

  void answer() {
    keep_alive_ = parser_->keep_alive();
    Request request = take_request();
    websocket_key_ = request.header("sec-websocket-key");
    respond(guarded([&] { return handler_.answer(std::move(request)); }));
  }

  // The connection ends with an upload, since a refusal leaves its body unread.
  void begin_upload() {
    if (parser_->chunked()) {
      respond(error_response(411, "an upload must state its Content-Length"));
      return;
    }
    Request request = take_request();
    request.upload_bytes = parser_->content_length().value_or(0);
    upload_ = std::make_shared<UploadReader>(connection_, request.upload_bytes, std::move(input_));
    respond(guarded([&] { return handler_.answer(std::move(request)); }));
  }

  void receive_upload(std::shared_ptr<BodySink> sink) {
    const auto pour = [self = shared_from_this(), sink = std::move(sink)]() mutable {
      // The reader holds this session until it is done, so the session must not hold the reader.
      const std::shared_ptr<UploadReader> upload = std::move(self->upload_);
      upload->pour_into(std::move(sink), [self, reader = std::weak_ptr(upload)](Response response) {
        self->upload_ = reader.lock();
        self->respond(std::move(response));
      });
    };
    connection_->write(awaits_invitation() ? kInvitation : "", pour);
  }

  // A body that is still at work appends nothing, which ends the chunk and gives other connections
  // their turn.
  std::string next_chunk() {
    std::string chunk;
    while (body_ && chunk.size() < kChunkBytes) {
      const size_t before = chunk.size();
      if (!body_(chunk)) {
        body_ = nullptr;
      } else if (chunk.size() == before) {
        break;
      }
    }
    return chunk;
  }

  // A body that fits one chunk goes out with its length; a longer one is made as it is sent.
  void respond(Response response) {
    if (response.continuation) {
      connection_->run(
          std::move(*response.continuation),
          [self = shared_from_this()](Response next) { self->respond(std::move(next)); });
      return;
    }
    if (response.sink) {
      receive_upload(std::move(response.sink));
      return;
    }
    if (response.websocket) {
      start_websocket(connection_, websocket_key_, std::move(response.websocket));
      return;
    }
    std::string first;
    body_ = std::move(response.body);
    Response failure = guarded([&] {
      first = next_chunk();
      return Response();
    });
    if (failure.body) {
      respond(std::move(failure));
      return;
    }
    const std::optional<uint64_t> length = body_ ? response.length : first.size();
    chunked_ = !length && can_chunk_;
    keep_alive_ = keep_alive_ && (length || chunked_);
    if (header_only_) {
      body_ = nullptr;
    }
    send(header_of(response, length) + (header_only_ ? "" : framed(first)));
  }

  std::string header_of(const Response& response, std::optional<uint64_t> length) const {
    std::string text = fmt::format(
        "HTTP/1.1 {} {}\r\nContent-Type: {}\r\nX-Content-Type-Options: nosniff\r\n"
        "Cache-Control: no-store\r\nConnection: {}\r\n",
        response.status, std::string(http::obsolete_reason(http::int_to_status(response.status))),
        response.content_type, keep_alive_ ? "keep-alive" : "close");
    for (const auto& [name, value] : response.headers) {
      text += fmt::format("{}: {}\r\n", name, printable(value));
    }
    if (length) {
      text += fmt::format("Content-Length: {}\r\n", *length);
    }
    return text + (chunked_ ? "Transfer-Encoding: chunked\r\n\r\n" : "\r\n");
  }

  std::string framed(const std::string& chunk) const {
    if (!chunked_) {
      return chunk;
    }
    const std::string data =
        chunk.empty() ? "" : fmt::format("{:x}\r\n{}\r\n", chunk.size(), chunk);
    return body_ ? data : data + "0\r\n\r\n";
  }

  void send(std::string bytes) {
    output_ = std::move(bytes);
    connection_->write(output_, then(&Session::on_sent));
  }

  void send_next_chunk() try { send(framed(next_chunk())); } catch (const std::exception& failure) {
    // The status is already sent, so closing without the last chunk tells the client.
    log_error("an answer was cut short: {}", failure.what());
  }

  void on_sent() {
    std::string().swap(output_);
    if (body_) {
      connection_->in_turn(then(&Session::send_next_chunk));
    } else if (keep_alive_) {
      await_request();
    } else if (upload_ != nullptr) {
      connection_->expect_request();
      upload_->discard_rest();
    } else {
      connection_->finish();
    }
  }

  std::shared_ptr<Connection> connection_;
  const Handler& handler_;
  std::array<char, 4096> piece_{};
  std::string input_;
  std::unique_ptr<http::request_parser<http::string_body>> parser_;
  std::shared_ptr<UploadReader> upload_;
  std::string websocket_key_;
  std::string output_;
  TextSource body_;  // Null once the whole body has been made
  bool has_sent_continue_ = false;
  bool header_only_ = false;
  bool can_chunk_ = false;
  bool chunked_ = false;
  bool keep_alive_ = false;
};

}  // namespace

void start_session(std::shared_ptr<Connection> connection, const Handler& handler) {
  std::make_shared<Session>(std::move(connection), handler)->await_request();
}

}  // namespace sagitta::rest
