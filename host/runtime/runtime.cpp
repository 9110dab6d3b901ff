#include "host/runtime/runtime.hpp"

#include "host/base/log.hpp"
#include "host/runtime/output_kinds.hpp"
#include "host/runtime/retention.hpp"

namespace sagitta {
namespace {

// A stop takes at most 5 s, of which the outputs get this much.
constexpr std::chrono::seconds kTimeToFinish(2);

}  // namespace

// The runtime as its outputs see it.
class Runtime::Context final : public OutputContext {
 public:
  Context(Runtime& runtime, Endpoints& endpoints)
      : runtime_(runtime), station_(runtime.station_), endpoints_(endpoints) {}

  const DataFolder& folder() const override { return station_.folder; }
  const PrivateFolder& secrets() const override { return station_.secrets; }
  Endpoints& endpoints() override { return endpoints_; }
  InstrumentState state() const override { return station_.status.snapshot(); }

  std::vector<SubdeviceReading> subdevices() const override {
    return runtime_.outputs_.subdevices();
  }

  std::shared_ptr<const Settings> settings() const override {
    return station_.configurator.settings();
  }

  int settings_revision() const override { return station_.configurator.revision(); }

  void change_settings(const SettingValues& changes, const std::string& user) override {
    station_.configurator.upload(changes, user);
  }

  Meter& meter() override { return runtime_.metering_.meter(); }
  void reset_energy(const std::string& user) override { runtime_.metering_.reset_energy(user); }
  void reset_extremes(const std::string& user) override { runtime_.metering_.reset_extremes(user); }
  void save_meter() override { runtime_.metering_.save(); }
  void note(const Note& note) override { runtime_.archive_.note(note); }

  bool set_fault(const std::string& key, const std::optional<std::string>& cause) override {
    return station_.status.set_output_fault(key, cause);
  }

 private:
  Runtime& runtime_;
  const Station& station_;
  Endpoints& endpoints_;
};

Runtime::Runtime(const Station& station, samples::Recorder::Source pace, Endpoints& endpoints)
    : station_(station),
      may_repeat_(pace == samples::Recorder::Source::kCanWait),
      ring_(DataFolder::samples_in(station.folder.path()), samples::Ring::Use::kRecord),
      metering_(station.folder, station.secrets, station.status),
      context_(std::make_unique<Context>(*this, endpoints)),
      archive_(station, outputs_),
      recorder_(ring_, pace,
                {[this] { return allowance_for_samples(); },
                 [this](const Note& note) {
                   archive_.note(note);
                 }}),
      batcher_(
          [this] {
            return outputs_.want_samples() || station_.configurator.settings()->records_samples;
          },
          [this](const samples::SharedBatch& batch) {
            outputs_.tell(&Output::on_samples, batch);
            recorder_.add(batch);
          }) {
  if (Database store = station.folder.connect(); Logbook(store).lacks_a_stop()) {
    ring_.drop_empty_end();
  }
  checkpoint_ = archive_.begin();
  station.configurator.start(station.platform, station.folder.connect());
  outputs_.make(output_kinds(), *context_);
  running_.emplace(outputs_, *context_);
  maintenance_.emplace(station_, ring_);
  network_rollback_.emplace(
      std::chrono::milliseconds(250),
      [this](const std::stop_token& /*stop*/) { station_.configurator.roll_back_if_due(); });
}

Runtime::~Runtime() = default;

// Until the data folder's size has been measured, only the setting is known.
samples::Recorder::Allowance Runtime::allowance_for_samples() const {
  const std::shared_ptr<const Settings> settings = station_.configurator.settings();
  const DataFolder::Usage usage = station_.status.snapshot().storage;
  return {settings->records_samples,
          usage.bytes > 0 ? room_for_samples(usage, *settings) : 1e6 * settings->recording_mb};
}

void Runtime::on_start(const Setup& setup) {
  if (!std::exchange(has_started_, true)) {
    Meter& meter = metering_.meter();
    checkpoint_.prepare_for(setup.start, meter.running_counters(), may_repeat_);
    meter.resume(std::exchange(checkpoint_.meter, {}), setup.start,
                 station_.configurator.settings()->meter, may_repeat_);
  }
  station_.status.show_setup(setup);
  outputs_.tell(&Output::on_start, setup);
  batcher_.begin_run(setup);
  batcher_.set_synchronised(is_synchronised_ && is_synchronised_(setup.start));
  archive_.results().on_start(setup);
}

void Runtime::on_progress(const Handover& progress, bool is_last) {
  archive_.add_checkpoint({progress, metering_.meter().take_progress(is_last)}, is_last);
}

void Runtime::on_end() {
  batcher_.flush();
  archive_.results().on_end();
}

void Runtime::on_window(const Window& window) {
  const bool is_synchronised = is_synchronised_ && is_synchronised_(window.end);
  station_.status.show_window(window, is_synchronised);
  batcher_.set_synchronised(is_synchronised);
  outputs_.tell(&Output::on_window, window);
  metering_.meter().add(window, station_.configurator.settings()->meter);
}

void Runtime::on_slice(const Slice& slice) {
  if (!metering_.meter().add(slice, station_.configurator.settings()->meter) &&
      !std::exchange(has_warned_of_repeat_, true)) {
    log_warning("the energy from {} on is in the counters already, and is not counted again",
                format_seconds(slice.from));
  }
}

void Runtime::on_interval(const Interval& interval) {
  metering_.meter().add(interval);
  outputs_.tell(&Output::on_interval, interval);
  archive_.results().on_interval(interval);
}

void Runtime::on_edge(const Event& event) {
  outputs_.tell(&Output::on_edge, event);
}

void Runtime::on_event(const Event& event, const Waveform* waveform) {
  if (!event.open) {
    station_.status.count_event(event.type);
  }
  outputs_.tell(&Output::on_event, event);
  archive_.add_event(event, waveform);
}

void Runtime::on_inputs(Utc time, uint32_t levels) {
  outputs_.tell(&Output::on_inputs, time, levels);
}

Conditions Runtime::conditions_with(std::function<bool(Utc)> is_synchronised) {
  is_synchronised_ = std::move(is_synchronised);
  const auto tariffs_at = [this](Utc time) {
    const std::shared_ptr<const Settings> settings = station_.configurator.settings();
    return settings->meter.tariffs.at(time, settings->zone);
  };
  return {.is_synchronised = is_synchronised_,
          .storage_used = [this] { return station_.status.snapshot().storage.share(); },
          .tariffs_at = tariffs_at,
          .outputs = [this] { return metering_.meter().outputs(); },
          .is_triggered_at = std::bind_front(&ManualTrigger::fire, &trigger_)};
}

void Runtime::close_files(bool source_has_ended, const std::function<bool()>& keep_going) {
  archive_.close_files(source_has_ended);
  recorder_.drain();
  archive_.drain();
  metering_.try_to_save();
  std::optional<Duration> deadline;
  const std::function<bool()> has_time = [&] {
    if (!deadline && !keep_going()) {
      deadline = steady_clock() + kTimeToFinish;
    }
    return !deadline || steady_clock() < *deadline;
  };
  outputs_.tell(&Output::finish, has_time);
}

}  // namespace sagitta
