#include "host/outputs/mqtt/client.hpp"

#include <mosquitto.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>
#include <poll.h>

#include <span>
#include <system_error>
#include <utility>

#include "host/base/crypto/openssl.hpp"
#include "host/base/crypto/validity.hpp"
#include "host/base/system_clock.hpp"

namespace sagitta::mqtt {
namespace {

using openssl::Owned;

constexpr int kKeepAliveSeconds = 30;
constexpr std::chrono::seconds kTimeToConnect(20);
constexpr std::string_view kOffline = "offline";

Owned<BIO> source_of(const std::string& pem) {
  return {BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_vfree};
}

std::vector<Owned<X509>> certificates_in(const std::string& pem) {
  const Owned<BIO> source = source_of(pem);
  std::vector<Owned<X509>> found;
  while (X509* certificate = PEM_read_bio_X509(source.get(), nullptr, nullptr, nullptr)) {
    found.emplace_back(certificate, X509_free);
  }
  ERR_clear_error();
  return found;
}

// The TLS context is built here because libmosquitto's own settings take only files, and the
// private key must not lie in a file.
Owned<SSL_CTX> tls_for(const Broker& broker, const std::string& client_key) {
  Owned<SSL_CTX> tls(SSL_CTX_new(TLS_client_method()), SSL_CTX_free);
  openssl::require(tls != nullptr);
  SSL_CTX_set_min_proto_version(tls.get(), TLS1_2_VERSION);
  SSL_CTX_set_verify(tls.get(), SSL_VERIFY_PEER, nullptr);
  verify_dates_after_2038(tls.get());
  X509_VERIFY_PARAM* rules = SSL_CTX_get0_param(tls.get());
  X509_VERIFY_PARAM_set_flags(rules, X509_V_FLAG_PARTIAL_CHAIN);
  openssl::require(X509_VERIFY_PARAM_set1_ip_asc(rules, broker.host.c_str()) == 1 ||
                   X509_VERIFY_PARAM_set1_host(rules, broker.host.c_str(), 0) == 1);
  if (broker.ca_certificate.empty()) {
    SSL_CTX_set_default_verify_paths(tls.get());
  }
  for (const Owned<X509>& trusted : certificates_in(broker.ca_certificate)) {
    X509_STORE_add_cert(SSL_CTX_get_cert_store(tls.get()), trusted.get());
  }
  const std::vector<Owned<X509>> chain = certificates_in(broker.client_certificate);
  if (!chain.empty()) {
    const Owned<EVP_PKEY> key(
        PEM_read_bio_PrivateKey(source_of(client_key).get(), nullptr, nullptr, nullptr),
        EVP_PKEY_free);
    openssl::require(key != nullptr &&
                     SSL_CTX_use_certificate(tls.get(), chain.front().get()) == 1 &&
                     SSL_CTX_use_PrivateKey(tls.get(), key.get()) == 1);
    for (const Owned<X509>& issuer : std::span(chain).subspan(1)) {
      SSL_CTX_add1_chain_cert(tls.get(), issuer.get());
    }
  }
  return tls;
}

mosquitto* new_handle(Client* client, const std::string& id) {
  static const int initialised = mosquitto_lib_init();
  mosquitto* handle = mosquitto_new(id.c_str(), /*clean_session=*/true, client);
  openssl::require(initialised == MOSQ_ERR_SUCCESS && handle != nullptr);
  return handle;
}

}  // namespace

Client::Client(const Broker& broker, const std::string& client_id, const std::string& password,
               const std::string& client_key)
    : topic_(broker.topic + '/'),
      deadline_(steady_clock() + kTimeToConnect),
      handle_(new_handle(this, client_id), mosquitto_destroy) {
  mosquitto* handle = handle_.get();
  mosquitto_connect_callback_set(handle, [](mosquitto*, void* self, int answer) {
    static_cast<Client*>(self)->answer_ = answer;
  });
  mosquitto_publish_callback_set(handle, [](mosquitto*, void* self, int id) {
    static_cast<Client*>(self)->confirmed_.push_back(id);
  });
  mosquitto_log_callback_set(handle, [](mosquitto*, void* self, int level, const char* text) {
    if (level == MOSQ_LOG_ERR) {
      static_cast<Client*>(self)->detail_ = text;
    }
  });
  if (broker.encrypts) {
    require(mosquitto_int_option(handle, MOSQ_OPT_SSL_CTX_WITH_DEFAULTS, 0));
    tls_ = tls_for(broker, client_key);
    require(mosquitto_void_option(handle, MOSQ_OPT_SSL_CTX, tls_.get()));
  }
  if (!broker.username.empty()) {
    require(mosquitto_username_pw_set(handle, broker.username.c_str(),
                                      password.empty() ? nullptr : password.c_str()));
  }
  require(mosquitto_will_set(handle, (topic_ + "status").c_str(), kOffline.size(), kOffline.data(),
                             static_cast<int>(Delivery::kAtLeastOnce), /*retain=*/true));
  require(mosquitto_connect_async(handle, broker.host.c_str(), broker.port, kKeepAliveSeconds));
}

void Client::require(int result) const {
  if (result == MOSQ_ERR_SUCCESS) {
    return;
  }
  const std::string cause = result == MOSQ_ERR_ERRNO ? std::generic_category().message(errno)
                                                     : mosquitto_strerror(result);
  throw BrokerError(detail_.empty() ? cause : detail_);
}

int Client::publish(const std::string& subtopic, std::string_view payload, Delivery delivery,
                    bool is_retained) {
  int id = 0;
  require(mosquitto_publish(handle_.get(), &id, (topic_ + subtopic).c_str(),
                            static_cast<int>(payload.size()), payload.data(),
                            static_cast<int>(delivery), is_retained));
  return id;
}

std::vector<int> Client::work(std::chrono::milliseconds time) {
  const int result = mosquitto_loop(handle_.get(), static_cast<int>(time.count()), 1);
  const std::optional<int> answer = std::exchange(answer_, std::nullopt);
  if (answer.value_or(0) != 0) {
    throw BrokerError(mosquitto_connack_string(answer.value_or(0)));
  }
  require(result);
  if (answer) {
    is_connected_ = true;
    publish("status", "online", Delivery::kAtLeastOnce, /*is_retained=*/true);
  }
  // With TLS, libmosquitto goes on waiting on a socket that was refused.
  if (pollfd socket{mosquitto_socket(handle_.get()), 0, 0};
      !is_connected_ && detail_.empty() && poll(&socket, 1, 0) > 0) {
    detail_ = "it cannot be reached, or has hung up";
  }
  if (!is_connected_ && (steady_clock() > deadline_ || !detail_.empty())) {
    throw BrokerError(detail_.empty() ? "it does not answer" : detail_);
  }
  return std::exchange(confirmed_, {});
}

}  // namespace sagitta::mqtt
