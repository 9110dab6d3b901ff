// Requests and responses, without the library that carries them.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "host/base/json_value.hpp"
#include "host/base/text_source.hpp"
#include "host/base/time.hpp"
#include "host/outputs/stream/format.hpp"

namespace sagitta::rest {

struct Peer {
  std::string address;
  // The addresses that one client can choose from: the address itself, or for IPv6 its /64.
  std::string network;
  std::string local_address;
  bool is_loopback = false;
  bool is_secure = false;
};

struct Request {
  std::string method;
  std::string target;
  std::map<std::string, std::string> headers;  // The headers, by their names in lower case
  std::string body;
  Peer peer;
  uint64_t upload_bytes = 0;  // The length of an upload's body, which has not been read yet

  // Returns an empty text if the request has no such header.
  std::string_view header(const std::string& name) const;
};

struct Response;

// The rest of a handler's work, and the thread to run it on. Work that may take long has threads of
// its own, so that routes that read are not held up. kServingInTurn is the serving thread when it
// has nothing shorter to do. On all but kServing, clients take turns.
struct Continuation {
  enum class Thread : uint8_t { kServing, kServingInTurn, kHashing, kChanging };

  Thread thread;
  std::function<Response()> run;
  Duration delay{};
};

// Handles the messages of one WebSocket. If receive() or check_again() returns a refusal, that is
// sent and the socket is closed.
class WebSocketHandler {
 public:
  virtual ~WebSocketHandler() = default;
  virtual Response receive(const std::string& text) = 0;

  // Checks whether the client would still be admitted.
  virtual Response check_again() = 0;

  // Returns nothing while there is no message to send.
  virtual std::optional<stream::Message> next() = 0;
};

// Takes the body of an upload, on the changing thread. It refuses by throwing.
class BodySink {
 public:
  virtual ~BodySink() = default;
  virtual void add(std::string_view piece) = 0;
  virtual Response finish() = 0;
};

struct Response {
  unsigned status = 200;
  std::string content_type = "application/json";
  std::vector<std::pair<std::string, std::string>> headers{};
  TextSource body{};                 // The body is made on the serving thread
  std::optional<uint64_t> length{};  // The length of a long body, if it is known
  // If set, this gives the response in place of the fields above.
  std::optional<Continuation> continuation{};
  // If set, this takes over a request that asks for a WebSocket.
  std::shared_ptr<WebSocketHandler> websocket{};
  // If set, this takes the body of an upload, and gives the response.
  std::shared_ptr<BodySink> sink{};
};

struct Handler {
  // An upload is answered as soon as its header is there, and its body has no limit here.
  std::function<bool(std::string_view target)> is_upload;
  std::function<Response(Request)> answer;
};

TextSource whole_text(std::string text);
Response json_response(const Json& body);

// JSON that is already printed would otherwise convert to a Json, and go out as one quoted string.
Response json_response(std::string printed) = delete;

// `format` is "json" or "csv".
Response table_response(TextSource body, std::string_view format = "json");
TableFormat table_format(std::string_view format);

// These answer {"ok": true} or {"ok": false, "error": cause}, as in Enel GSTQ002, 6.4. The members
// of the object `details` follow "ok".
Response ok_response(Json details = Json::object());
Response ok_response(std::string printed) = delete;
Response error_response(unsigned status, std::string_view cause);

// The instrument cannot answer until a fault that it knows of is mended.
class Unavailable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Runs `make`. An InputError gives status 400, an Unavailable or a DamagedStore 503, and any other
// exception 500.
Response guarded(const std::function<Response()>& make);

}  // namespace sagitta::rest
