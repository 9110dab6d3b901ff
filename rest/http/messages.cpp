#include "rest/http/messages.hpp"

#include "host/base/input_error.hpp"
#include "host/base/log.hpp"
#include "host/storage/store/database.hpp"

namespace sagitta::rest {

std::string_view Request::header(const std::string& name) const {
  const auto found = headers.find(name);
  return found != headers.end() ? found->second : std::string_view();
}

TextSource whole_text(std::string text) {
  return [text = std::move(text)](std::string& out) {
    out += text;
    return false;
  };
}

Response json_response(const Json& body) {
  return {.body = whole_text(body.text() + '\n')};
}

Response table_response(TextSource body, std::string_view format) {
  Response response{.body = std::move(body)};
  if (table_format(format) == TableFormat::kCsv) {
    response.content_type = "text/csv; charset=utf-8";
  }
  return response;
}

TableFormat table_format(std::string_view format) {
  return format == "csv" ? TableFormat::kCsv : TableFormat::kJson;
}

Response ok_response(Json details) {
  return json_response(Json::object({{"ok", true}}).add_members_of(std::move(details)));
}

Response error_response(unsigned status, std::string_view cause) {
  Response response = json_response(Json::object({{"ok", false}, {"error", cause}}));
  response.status = status;
  return response;
}

Response guarded(const std::function<Response()>& make) {
  try {
    return make();
  } catch (const InputError& error) {
    return error_response(400, error.what());
  } catch (const Unavailable& fault) {
    return error_response(503, fault.what());
  } catch (const DamagedStore& damage) {
    return error_response(503, std::string(damage.what()) + "; the store is about to be rescued");
  } catch (const std::exception& failure) {
    log_error("a request failed: {}", failure.what());
    return error_response(500, failure.what());
  }
}

}  // namespace sagitta::rest
