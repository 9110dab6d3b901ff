#include "host/outputs/iec104/output.hpp"

#include <fmt/core.h>

#include "host/base/log.hpp"
#include "host/outputs/iec104/link.hpp"
#include "host/outputs/iec104/points.hpp"
#include "host/outputs/listening_port.hpp"

namespace sagitta::iec104 {
namespace {

using namespace std::chrono_literals;

constexpr size_t kMostConnections = 8;

class Telecontrol final : public Output {
 public:
  explicit Telecontrol(OutputContext& context)
      : context_(context),
        station_{journal_, [this] { return context_.settings()->of<StationSettings>(); },
                 [this] { return view(); }, std::bind_front(&Telecontrol::operate, this),
                 std::bind_front(&Telecontrol::note_refusal, this)},
        port_(context, kPortKey, "IEC 104", kMostConnections,
              std::bind_front(&Telecontrol::serve, this)) {}

  void follow(const Settings& settings) override {
    const std::optional<uint16_t> setting = settings.of<StationSettings>().port;
    if (port_.follow(setting)) {
      log_info("serving IEC 104 on port {}", port_.number().value_or(0));
    }
    if (!port_.wanted(setting)) {
      journal_.forget_waiting();
    }
  }

  void work(const std::stop_token& /*stop*/) override {
    const InstrumentState state = context_.state();
    journal_.set(kAlarmPoint, !state.causes_of_alarm().empty(), state.now);
    const uint32_t levels = context_.meter().outputs();
    for (uint32_t output = 0; output < kOutputs; ++output) {
      journal_.set(kFirstOutputPoint + output, (levels >> output & 1) != 0, state.now);
    }
    if (const uint64_t lost = journal_.counts().lost;
        lost > noted_lost_ && steady_clock() >= next_note_of_loss_) {
      next_note_of_loss_ = steady_clock() + 1h;
      context_.note({Severity::kWarning, "iec104 overflow", "no centre has taken the changes",
                     fmt::format("the oldest {} are not sent; the events stay in the store",
                                 lost - noted_lost_)});
      noted_lost_ = lost;
    }
  }

  void stop() override { port_.close(); }
  void on_start(const Setup& setup) override { journal_.end_open_events(setup.start); }
  void on_edge(const Event& event) override { journal_.add(event); }

  void on_inputs(Utc time, uint32_t levels) override {
    for (uint32_t input = 0; input < abi::kDigitalInputs; ++input) {
      journal_.set(kFirstInputPoint + input, (levels >> input & 1) != 0, time);
    }
  }

  Json state(Database& /*store*/) const override {
    const Journal::Counts counts = journal_.counts();
    return Json::object({{"port", port_.number()},
                         {"connections", connections_.load()},
                         {"started", started_.load()},
                         {"buffered", counts.waiting},
                         {"lost", counts.lost}});
  }

 private:
  Station::View view() const {
    const InstrumentState state = context_.state();
    return {context_.meter().state(), state.setup, !state.is_stale()};
  }

  void serve(net::Connection& centre) {
    if (!station_.settings().admits(centre.peer())) {
      note_refusal(R"(its address is not among the "iec104 centres")", centre.peer());
      return;
    }
    ++connections_;
    try {
      serve_centre(centre, station_, started_);
    } catch (const std::exception& error) {
      log_debug("IEC 104: {} is dropped: {}", centre.peer(), error.what());
    }
    --connections_;
  }

  void operate(size_t output, bool is_on, const std::string& centre) const {
    context_.meter().switch_output(output, is_on);
    context_.note({Severity::kInfo, "output operated", "asked to",
                   fmt::format("output {} is switched {}", output + 1, is_on ? "on" : "off"),
                   "IEC 104 " + centre});
  }

  // One a minute, so that a stranger cannot flush the logbook.
  void note_refusal(const std::string& cause, const std::string& centre) {
    const Duration now = steady_clock();
    if (Duration due = next_note_of_refusal_;
        now >= due && next_note_of_refusal_.compare_exchange_strong(due, now + 1min)) {
      context_.note(
          {Severity::kWarning, "iec104 refused", cause, "nothing is done", "IEC 104 " + centre});
    }
  }

  OutputContext& context_;
  Journal journal_;
  Station station_;
  std::atomic<int> connections_ = 0;
  std::atomic<int> started_ = 0;
  std::atomic<Duration> next_note_of_refusal_{};
  uint64_t noted_lost_ = 0;
  Duration next_note_of_loss_{};
  ListeningPort port_;
};

}  // namespace

OutputKind output_kind() {
  return {.name = "iec104",
          .make = make_output<Telecontrol>,
          .pause = 100ms,
          .read_settings = read_station_settings,
          .options = {
              {kPortKey, EndpointOption::Kind::kPort, "Serve IEC 60870-5-104, usually on 2404"}}};
}

}  // namespace sagitta::iec104
