#include "host/outputs/alerts/delivery.hpp"

#include <fmt/format.h>

#include "host/base/crypto/crypto.hpp"

namespace sagitta::alerts {
namespace {

constexpr int kTimeoutSeconds = 10;

void post(CurlLink& link, const std::string& url, const std::string& body,
          const std::string& secret) {
  std::vector<std::string> headers{"Content-Type: application/json", "Expect:"};
  if (!secret.empty()) {
    const std::string code = hmac_sha256(secret, body);
    headers.push_back(fmt::format("X-Sagitta-Signature: sha256={:02x}",
                                  fmt::join(std::vector<uint8_t>(code.begin(), code.end()), "")));
  }
  const CurlLink::Lines lines = CurlLink::lines_of(headers);
  link.set(CURLOPT_URL, url.c_str());
  link.set(CURLOPT_HTTPHEADER, lines.get());
  link.set(CURLOPT_POSTFIELDSIZE_LARGE, static_cast<curl_off_t>(body.size()));
  link.set(CURLOPT_POSTFIELDS, body.c_str());
  link.perform();
  if (const long status = link.status(); status / 100 != 2) {
    throw TransferError(fmt::format("the server answered with status {}{}", status,
                                    status / 100 == 3 ? ", and redirects are not followed" : ""),
                        false);
  }
}

}  // namespace

void deliver(const Message& message, const Rule& rule, const OutputContext& context,
             Database& store, const std::stop_token& stop) {
  const std::string key = context.secrets().sealing_key();
  CurlLink link(
      {rule, unsealed_for_transfer(rule.sealed_password, key),
       unsealed_for_transfer(rule.sealed_client_key, key), rule.encrypts, kTimeoutSeconds},
      stop);
  if (rule.is_mail) {
    link.send(rule.url, message.mail(rule, store, *context.state().setup));
  } else {
    post(link, rule.url, message.webhook_body(), unsealed_for_transfer(rule.sealed_secret, key));
  }
}

}  // namespace sagitta::alerts
