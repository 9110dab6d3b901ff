#include "host/outputs/iec61850/output.hpp"

#include <algorithm>
#include <utility>

#include "host/base/crypto/crypto.hpp"
#include "host/base/crypto/throttle.hpp"
#include "host/base/log.hpp"
#include "host/outputs/iec61850/goose/publisher.hpp"
#include "host/outputs/iec61850/mapping/change_queue.hpp"
#include "host/outputs/iec61850/mapping/comtrade_files.hpp"
#include "host/outputs/iec61850/report_journal.hpp"
#include "host/outputs/iec61850/server.hpp"
#include "host/outputs/iec61850/settings.hpp"
#include "host/outputs/listening_port.hpp"

namespace sagitta::iec61850 {
namespace {

using namespace std::chrono_literals;
using Refusal = Association::Refusal;

constexpr uint8_t kNotSynchronised = 0x20;
constexpr Duration kLongestTurn = 50ms;
constexpr const char* kGooseFault = "goose";

// TimeQuality of IEC 61850-7-2: that flag, and how many bits of the fraction are right.
uint8_t time_quality(const InstrumentState& state) {
  constexpr uint8_t kMillisecond = 10;
  constexpr uint8_t kUnspecified = 31;
  if (state.is_synchronised) {
    return kMillisecond;
  }
  const bool follows_ntp = state.clock && state.clock->reference == TimeReference::kSystemClock;
  return kUnspecified | (follows_ntp ? 0 : kNotSynchronised);
}

class StationBus final : public Output {
 public:
  explicit StationBus(OutputContext& context);

  void follow(const Settings& settings) override;
  void work(const std::stop_token& stop) override;
  void stop() override;

  void on_start(const Setup& setup) override { changes_.add(RunStart{setup.start}); }
  void on_inputs(Utc time, uint32_t levels) override { changes_.add(InputLevels{time, levels}); }
  // The model has no node for the extra interval.
  void on_interval(const Interval& interval) override {
    if (interval.period != Period::kExtra) {
      changes_.add(interval);
    }
  }

  void on_edge(const Event& event) override { changes_.add(event); }
  void on_waveform_stored(Database& store, const std::string& id) override;

  Json state(Database& store) const override;

 private:
  void serve(net::Connection& client);
  void read_state(const InstrumentState& state);
  void apply_changes(const InstrumentState& state);
  void update(Feed feed);
  bool operate(const Ied::Command& command) const;
  std::optional<Refusal> check(const net::Stream& client,
                               const std::optional<std::string>& password);

  OutputContext& context_;
  ChangeQueue changes_;
  ComtradeFiles files_;
  ReportJournal journal_;
  bool has_followed_ = false;
  Throttle throttle_;
  std::atomic<Duration> next_failure_note_{};
  Inputs inputs_;
  int revision_;
  std::string served_password_;
  std::unique_ptr<Ied> ied_;  // It changes only while the port is closed
  std::optional<goose::Publisher> publisher_;
  ListeningPort port_;
};

StationBus::StationBus(OutputContext& context)
    : context_(context),
      files_(context.folder().connect(), [this] { return context_.settings()->config.name; }),
      journal_(context.folder().connect()),
      revision_(context.settings_revision()),
      port_(context, kPortKey, "IEC 61850", kMostConnections,
            std::bind_front(&StationBus::serve, this)) {
  Database store = context.folder().connect();
  for (const StoredWaveform& newest : newest_waveforms(store, 1)) {
    inputs_.record_number = newest.number;
    inputs_.record_is_made = true;
  }
}

void StationBus::serve(net::Connection& client) {
  serve_client(client, *ied_, files_, std::bind_front(&StationBus::check, this));
}

// A new password ends the associations too. Only a new design costs the buffered reports.
void StationBus::follow(const Settings& settings) {
  const auto& server = settings.of<ServerSettings>();
  const InstrumentState state = context_.state();
  const Design design = design_of(settings, state.setup->grid);
  const bool is_wanted = port_.wanted(server.port) || server.goose;
  const bool is_outdated = ied_ && (!is_wanted || ied_->design() != design);
  if (is_outdated || served_password_ != server.sealed_password) {
    port_.close();
  }
  served_password_ = server.sealed_password;
  if (is_outdated) {
    publisher_.reset();
    context_.set_fault(kGooseFault, std::nullopt);
    ied_.reset();
  }
  const bool is_new = is_wanted && !ied_;
  if (is_new) {
    read_state(state);
    ied_ = std::make_unique<Ied>(design, inputs_, std::bind_front(&StationBus::operate, this));
    if (design.goose) {
      publisher_.emplace(*ied_);
    }
  }
  if (!std::exchange(has_followed_, true) || is_outdated || is_new) {
    journal_.begin_with(ied_.get());
  }
  if (port_.follow(server.port)) {
    log_info("serving IEC 61850 on port {}, as {}", port_.number().value_or(0), design.ied_name);
  }
}

// A waveform that found no room in the store is not announced.
void StationBus::on_waveform_stored(Database& store, const std::string& id) try {
  for (const StoredWaveform& newest : newest_waveforms(store, 1)) {
    if (newest.id == id) {
      changes_.add(RecordMade{newest.trigger, newest.number});
    }
  }
} catch (const DatabaseError& error) {
  log_error("a record cannot be announced: {}", error.what());
}

void StationBus::read_state(const InstrumentState& state) {
  const std::shared_ptr<const MeterState> before =
      std::exchange(inputs_.meter, context_.meter().state());
  const Counters& counters = inputs_.meter->counters;
  inputs_.energy_was_reset =
      before->counters.since != Utc() && before->counters.since != counters.since;
  const int revision = context_.settings_revision();
  inputs_.settings_were_loaded = std::exchange(revision_, revision) != revision;
  inputs_.moment = state.now;
  inputs_.time_quality = time_quality(state);
  inputs_.clock_is_free = (inputs_.time_quality & kNotSynchronised) != 0;
  inputs_.is_stale = state.is_stale();
  inputs_.has_alarm = inputs_.is_stale || state.has_fault();
  inputs_.storage_fails =
      std::ranges::any_of(std::array{Fault::kStoreFails, Fault::kStoreWasDamaged,
                                     Fault::kStorageFull, Fault::kCounters},
                          [&](Fault fault) { return state.faults.contains(fault); });
  inputs_.subdevices = context_.subdevices();
}

void StationBus::apply_changes(const InstrumentState& state) {
  inputs_.time_quality = time_quality(state);
  changes_.apply(inputs_, std::bind_front(&StationBus::update, this));
}

// Each state is published by itself, so that both edges of a short dip go out.
void StationBus::update(Feed feed) {
  if (ied_) {
    ied_->update(feed, inputs_);
  }
  if (publisher_ && feed == Feed::kState) {
    publisher_->publish(inputs_.moment, inputs_.time_quality);
    const std::optional<std::string>& failure = publisher_->failure();
    context_.set_fault(kGooseFault, failure ? std::optional("GOOSE " + *failure) : std::nullopt);
  }
}

Json StationBus::state(Database& /*store*/) const {
  const std::optional<GooseLink> link = context_.settings()->of<ServerSettings>().goose;
  const std::map<std::string, std::string> faults = context_.state().output_faults;
  const Json error = faults.contains(kGooseFault) ? Json(faults.at(kGooseFault)) : Json();
  return Json::object(
      {{"port", port_.number()},
       {"goose",
        link ? Json::object({{"interface", link->interface}, {"error", error}}) : Json()}});
}

void StationBus::stop() {
  port_.close();
  if (ied_) {
    apply_changes(context_.state());
    journal_.save_at_stop(*ied_);
  }
}

void StationBus::work(const std::stop_token& /*stop*/) {
  changes_.wait_for_a_change(
      publisher_ ? std::min(kLongestTurn, publisher_->next_due() - steady_clock()) : kLongestTurn);
  const InstrumentState state = context_.state();
  apply_changes(state);
  if (!ied_) {
    return;
  }
  const bool was_stale = inputs_.is_stale;
  const std::optional<Utc> last_window = inputs_.meter->time;
  read_state(state);
  for (const Feed feed : kFeeds) {
    if (feed == Feed::kState || inputs_.is_stale != was_stale ||
        (feed == Feed::kWindow && inputs_.meter->time != last_window)) {
      update(feed);
    }
  }
  ied_->run_timers();
  journal_.save_if_due(*ied_);
}

bool StationBus::operate(const Ied::Command& command) const {
  if (!context_.settings()->of<ServerSettings>().takes_controls) {
    return false;
  }
  if (context_.meter().state()->limits.remote[command.output] != command.is_on) {
    context_.meter().switch_output(command.output, command.is_on);
    context_.note(
        {Severity::kInfo, "output operated", "asked to",
         fmt::format("output {} is switched {}", command.output + 1, command.is_on ? "on" : "off"),
         "IEC 61850 " + command.client});
  }
  return true;
}

// A client that speaks or leaves before its turn has come is refused unheard.
std::optional<Refusal> StationBus::check(const net::Stream& client,
                                         const std::optional<std::string>& password) {
  const std::string sealed = context_.settings()->of<ServerSettings>().sealed_password;
  if (sealed.empty() || !password) {
    return sealed.empty() ? std::nullopt : std::optional(Refusal::kPasswordRequired);
  }
  const Throttle::Key key(client.peer(), "");
  const std::optional<Throttle::Turn> turn = throttle_.admit(key, steady_clock());
  if (!turn || client.wait(turn->wait)) {
    return Refusal::kNoReason;
  }
  const std::optional<std::string> right = unseal(sealed, context_.secrets().sealing_key());
  if (right && sha256(*right) == sha256(*password)) {
    throttle_.note_success(key);
    return std::nullopt;
  }
  throttle_.note_failure(key, steady_clock());
  if (steady_clock() >= next_failure_note_.load()) {
    next_failure_note_ = steady_clock() + 10min;
    context_.note({Severity::kWarning, "login failed",
                   "a wrong IEC 61850 password from " + client.peer(),
                   "refused; further ones in 10 min are not entered"});
  }
  return Refusal::kWrongPassword;
}

}  // namespace

OutputKind output_kind() {
  return {.name = "iec61850",
          .make = make_output<StationBus>,
          .pause = 1ms,  // Its turn waits for a change
          .read_settings = read_server_settings,
          .options = {{kPortKey, EndpointOption::Kind::kPort, "Serve IEC 61850, usually on 102"}}};
}

Design design_of(const Settings& settings, const Grid& grid) {
  const auto& server = settings.of<ServerSettings>();
  return {server.ied_name, grid, settings.config.site.serial_number, server.deadband_percent,
          server.goose};
}

}  // namespace sagitta::iec61850
