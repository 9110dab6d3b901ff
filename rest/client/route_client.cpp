#include "rest/client/route_client.hpp"

#include "host/base/input_error.hpp"
#include "host/base/text.hpp"

namespace sagitta::rest {
namespace {

constexpr size_t kLargestAnswer = size_t{4} << 20;
constexpr long kOk = 200;

size_t append_answer(char* bytes, size_t /*size*/, size_t count, void* answer) {
  std::string& text = *static_cast<std::string*>(answer);
  text.append(bytes, count);
  return text.size() <= kLargestAnswer ? count : 0;
}

}  // namespace

RouteClient::RouteClient(const std::string& url, std::string certificate, std::string user,
                         std::string password)
    : address_(parse_address(url)),
      certificate_(std::move(certificate)),
      user_(std::move(user)),
      password_(std::move(password)) {}

JsonField RouteClient::post(const std::string& route, const std::string& body) const {
  return JsonField::parse(post_for_text(route, body), address_.origin + route);
}

std::string RouteClient::post_for_text(const std::string& route, const std::string& body) const {
  const std::string url = address_.origin + route;
  const CurlHandle handle = make_handle(url, certificate_);
  std::string answer;
  curl_easy_setopt(handle.get(), CURLOPT_TIMEOUT, long{2} * kPatienceSeconds);
  curl_easy_setopt(handle.get(), CURLOPT_POSTFIELDS, body.c_str());
  curl_easy_setopt(handle.get(), CURLOPT_WRITEFUNCTION, &append_answer);
  curl_easy_setopt(handle.get(), CURLOPT_WRITEDATA, &answer);
  if (!user_.empty()) {
    curl_easy_setopt(handle.get(), CURLOPT_USERNAME, user_.c_str());
    curl_easy_setopt(handle.get(), CURLOPT_PASSWORD, password_.c_str());
  }
  perform(handle, url);
  long status = 0;
  curl_easy_getinfo(handle.get(), CURLINFO_RESPONSE_CODE, &status);
  if (status == kOk &&
      (answer.starts_with('{') || answer.find("by Sagitta") != std::string::npos)) {
    return answer;
  }
  if (!answer.starts_with('{')) {
    throw InputError("{}: the answer, with status {}, is not that of an instrument", url, status);
  }
  throw InputError("the instrument says: {}",
                   printable(JsonField::parse(answer, url).at("error").text()));
}

}  // namespace sagitta::rest
