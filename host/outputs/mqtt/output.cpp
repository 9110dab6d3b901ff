#include "host/outputs/mqtt/output.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "host/base/crypto/crypto.hpp"
#include "host/measure/quantities/catalogue.hpp"
#include "host/outputs/mqtt/client.hpp"
#include "host/outputs/mqtt/outbox.hpp"
#include "host/storage/logbook/logbook.hpp"
#include "host/storage/query/live.hpp"

namespace sagitta::mqtt {
namespace {

using namespace std::chrono_literals;
using Delivery = Client::Delivery;

class Publisher final : public Output {
 public:
  explicit Publisher(OutputContext& context)
      : context_(context), store_(context.folder().connect()) {}

  void follow(const Settings& settings) override;
  void work(const std::stop_token& stop) override;
  void stop() override { disconnect(); }
  void on_storing_interval(Database& store, const Interval& interval) override;
  void on_storing_event(Database& store, const Event& event) override;
  Json state(Database& store) const override;
  std::vector<Gauge> gauges(Database& store) const override;

 private:
  struct Link {
    bool is_connected = false;
    std::optional<std::string> failure;
  };

  bool has_broker() const {
    return context_.settings()->of<PublisherSettings>().broker.has_value();
  }
  void exchange(const Broker& broker, Client& client);
  void send_live_values(const Broker& broker, Client& client);
  std::string unsealed(const std::string& secret) const;
  std::string client_id(const Broker& broker) const;
  void disconnect();
  void show(Link link);
  Link shown() const;

  const OutputContext& context_;
  Database store_;

  std::optional<Broker> broker_;
  std::optional<Client> client_;
  std::map<int, int64_t> unconfirmed_;  // The sequence numbers, by the messages' ids
  std::vector<int64_t> confirmed_;
  Duration pause_{};
  Duration next_try_{};
  Duration next_live_{};
  Duration next_note_{};
  bool has_noted_failure_ = false;

  mutable std::mutex mutex_;
  Link link_;
};

void Publisher::on_storing_interval(Database& store, const Interval& interval) {
  const std::shared_ptr<const Settings> settings = context_.settings();
  const std::optional<Broker>& broker = settings->of<PublisherSettings>().broker;
  if (broker && interval.period == Period::k10Minutes) {
    enqueue(store, interval, broker->variables);
  }
}

void Publisher::on_storing_event(Database& store, const Event& event) {
  if (has_broker()) {
    enqueue(store, event);
  }
}

Json Publisher::state(Database& store) const {
  if (!has_broker()) {
    return {};
  }
  const Link link = shown();
  return Json::object(
      {{"connected", link.is_connected}, {"queued", count_queued(store)}, {"error", link.failure}});
}

std::vector<Gauge> Publisher::gauges(Database& store) const {
  if (!has_broker()) {
    return {};
  }
  return {{"mqtt_connected", "Whether the broker is reached.", shown().is_connected ? 1.0 : 0.0},
          {"mqtt_queued_messages", "Messages that the broker has yet to confirm.",
           static_cast<double>(count_queued(store))}};
}

Publisher::Link Publisher::shown() const {
  const std::scoped_lock lock(mutex_);
  return link_;
}

void Publisher::show(Link link) {
  const std::scoped_lock lock(mutex_);
  link_ = std::move(link);
}

std::string Publisher::unsealed(const std::string& secret) const {
  const std::optional<std::string> text =
      secret.empty() ? "" : unseal(secret, context_.secrets().sealing_key());
  if (!text) {
    throw BrokerError("its password or key was sealed by another instrument; upload it again");
  }
  return *text;
}

// The sealing key is this instrument's alone, and stays through restarts and updates. Every broker
// must take an id of 23 letters and digits (MQTT 3.1.1, 3.1.3.1).
std::string Publisher::client_id(const Broker& broker) const {
  const std::string digest = sha256("client id" + context_.secrets().sealing_key() + broker.topic);
  std::string id = "sagitta";
  for (const unsigned char byte : digest.substr(0, 8)) {
    id += fmt::format("{:02x}", byte);
  }
  return id;
}

void Publisher::disconnect() {
  client_.reset();
  unconfirmed_.clear();
}

void Publisher::follow(const Settings& settings) {
  if (const auto& wanted = settings.of<PublisherSettings>().broker; wanted != broker_) {
    broker_ = wanted;
    disconnect();
    next_try_ = next_note_ = pause_ = {};
    show({});
  }
}

void Publisher::work(const std::stop_token& stop) {
  if (!broker_ || steady_clock() < next_try_) {
    return;
  }
  const Broker& broker = *broker_;
  try {
    Client& client =
        client_ ? *client_
                : client_.emplace(broker, client_id(broker), unsealed(broker.sealed_password),
                                  unsealed(broker.sealed_client_key));
    const Duration until = steady_clock() + 1s;
    do {
      exchange(broker, client);
    } while (!unconfirmed_.empty() && steady_clock() < until && !stop.stop_requested());
  } catch (const std::runtime_error& error) {
    disconnect();
    pause_ = std::clamp<Duration>(2 * pause_, 1s, 1min);
    next_try_ = steady_clock() + pause_;
    show({false, error.what()});
    if (steady_clock() >= next_note_) {
      next_note_ = steady_clock() + 1h;
      has_noted_failure_ = true;
      Logbook(store_).write({Severity::kWarning, "mqtt failed", broker.url + ": " + error.what(),
                             fmt::format("up to {} messages wait for it", kMostQueued)});
    }
  }
}

// The next messages are sent only once all before them are confirmed, which is one commit for
// twenty.
void Publisher::exchange(const Broker& broker, Client& client) {
  for (const int id : client.work(unconfirmed_.empty() ? 0ms : 100ms)) {
    if (const auto entry = unconfirmed_.extract(id)) {
      confirmed_.push_back(entry.mapped());
    }
  }
  if (!client.is_connected()) {
    return;
  }
  pause_ = {};
  show({true, std::nullopt});
  if (std::exchange(has_noted_failure_, false)) {
    Logbook(store_).write({Severity::kInfo, "mqtt connected", broker.url,
                           fmt::format("{} messages were waiting", count_queued(store_))});
  }
  send_live_values(broker, client);
  if (!unconfirmed_.empty()) {
    return;
  }
  if (!confirmed_.empty()) {
    dequeue(store_, std::exchange(confirmed_, {}));
  }
  for (const Queued& message : oldest_queued(store_, 20)) {
    unconfirmed_[client.publish(message.subtopic, message.payload, Delivery::kAtLeastOnce)] =
        message.sequence;
  }
}

void Publisher::send_live_values(const Broker& broker, Client& client) {
  if (broker.live_s == 0 || steady_clock() < next_live_) {
    return;
  }
  if (const InstrumentState state = context_.state();
      state.is_measuring && state.window != nullptr) {
    next_live_ = steady_clock() + from_seconds(broker.live_s);
    client.publish("live", window_json(*state.window, quantities_with(&Quantity::is_main)).text(),
                   Delivery::kAtMostOnce);
  }
}

}  // namespace

OutputKind output_kind() {
  return {.name = "mqtt",
          .make = make_output<Publisher>,
          .pause = 100ms,
          .read_settings = read_publisher_settings};
}

}  // namespace sagitta::mqtt
