#include "rest/http.hpp"

#include "host/base/json.hpp"

namespace sagitta::rest {

TextSource whole_text(std::string text) {
  return [text = std::move(text)](std::string& out) {
    out += text;
    return false;
  };
}

Response error_response(unsigned status, std::string_view cause) {
  Response response;
  response.status = status;
  response.body = whole_text(R"({"ok":false,"error":)" + json_string(cause) + "}\n");
  return response;
}

}  // namespace sagitta::rest
