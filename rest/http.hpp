// Requests and responses, without the library that carries them.
#pragma once

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "host/query/text_source.hpp"

namespace sagitta::rest {

struct Request {
  std::string method;
  std::string target;
  std::string body;
};

struct Response {
  unsigned status = 200;
  std::string content_type = "application/json";
  std::vector<std::pair<std::string, std::string>> headers;
  TextSource body;
};

using Handler = std::function<Response(const Request&)>;

TextSource whole_text(std::string text);

// {"ok": false, "error": cause}, as in Enel GSTQ002, 6.4.
Response error_response(unsigned status, std::string_view cause);

}  // namespace sagitta::rest
