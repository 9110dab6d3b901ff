// One connection to a broker, through libmosquitto. A client whose call has thrown must be
// replaced.
#pragma once

#include <memory>
#include <stdexcept>

#include "host/outputs/mqtt/settings.hpp"

struct mosquitto;

namespace sagitta::mqtt {

class BrokerError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class Client {
 public:
  enum class Delivery : uint8_t { kAtMostOnce, kAtLeastOnce };

  // The constructor begins to connect. The subtopic `status` says "online" while the connection
  // lasts, and "offline" afterwards. The broker ends an earlier connection with the same
  // `client_id` first, so that its will cannot come later.
  Client(const Broker& broker, const std::string& client_id, const std::string& password,
         const std::string& client_key);
  Client(const Client&) = delete;
  Client& operator=(const Client&) = delete;

  bool is_connected() const { return is_connected_; }

  // Returns the message's id.
  int publish(const std::string& subtopic, std::string_view payload, Delivery delivery,
              bool is_retained = false);

  // Sends and receives for up to this long, and returns the ids that the broker has confirmed.
  std::vector<int> work(std::chrono::milliseconds time);

 private:
  void require(int result) const;

  std::string topic_;
  Duration deadline_;
  bool is_connected_ = false;
  std::optional<int> answer_;  // The broker's reply to CONNECT, until work() has read it
  std::string detail_;
  std::vector<int> confirmed_;
  std::shared_ptr<void> tls_;  // The TLS context, which must outlast the handle
  std::unique_ptr<mosquitto, void (*)(mosquitto*)> handle_;
};

}  // namespace sagitta::mqtt
