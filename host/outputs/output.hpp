// The one interface between the instrument and whatever gives its results out.
//
// An output is a folder of host/outputs with a function that returns its OutputKind, and a line in
// runtime/output_kinds.cpp that names the function. No output uses another.
#pragma once

#include <functional>
#include <stop_token>

#include "host/base/json_value.hpp"
#include "host/base/note.hpp"
#include "host/measure/events/event.hpp"
#include "host/measure/metering/meter.hpp"
#include "host/outputs/endpoints.hpp"
#include "host/outputs/instrument_settings.hpp"
#include "host/outputs/instrument_state.hpp"
#include "host/outputs/subdevice_reading.hpp"
#include "host/storage/private/private_folder.hpp"
#include "host/storage/samples/batch.hpp"

namespace sagitta {

// What an output may ask of the instrument, from any thread. It outlives the output.
class OutputContext {
 public:
  virtual ~OutputContext() = default;

  virtual const DataFolder& folder() const = 0;
  virtual const PrivateFolder& secrets() const = 0;
  virtual Endpoints& endpoints() = 0;  // It may be changed only while the outputs start
  virtual InstrumentState state() const = 0;
  virtual std::vector<SubdeviceReading> subdevices() const = 0;

  virtual std::shared_ptr<const Settings> settings() const = 0;
  virtual int settings_revision() const = 0;  // It grows with each change
  // Throws an InputError if the change is refused.
  virtual void change_settings(const SettingValues& changes, const std::string& user) = 0;

  // The last three return once the disk has the meter's state, and throw if it does not.
  virtual Meter& meter() = 0;
  virtual void reset_energy(const std::string& user) = 0;
  virtual void reset_extremes(const std::string& user) = 0;
  virtual void save_meter() = 0;

  // Enters it in the logbook, without waiting for the disk.
  virtual void note(const Note& note) = 0;

  // Raises the alarm, or without a cause ends this fault. Returns whether the fault began or ended.
  virtual bool set_fault(const std::string& key, const std::optional<std::string>& cause) = 0;
};

// A figure of an output's state, for Prometheus.
struct Gauge {
  std::string name;
  std::string help;
  double value = 0;
  std::string label_name{};
  std::string label_value{};
};

class Output {
 public:
  Output() = default;
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  virtual ~Output() = default;

  // On a thread of the output's own, these two are called in turn; what they throw is logged.
  // `follow` opens and closes what the settings call for. Its first call comes while the instrument
  // starts, and there an exception ends the start.
  virtual void follow(const Settings& /*settings*/) {}
  virtual void work(const std::stop_token& /*stop*/) {}

  // After the last `work`: ends the output's other threads. Results may still be stored after it.
  virtual void stop() {}

  // On the thread that measures, which must never wait.
  virtual void on_start(const Setup& /*setup*/) {}
  virtual void on_inputs(Utc /*time*/, uint32_t /*levels*/) {}
  virtual bool wants_samples() const { return false; }
  virtual void on_samples(const samples::SharedBatch& /*batch*/) {}
  virtual void on_window(const Window& /*window*/) {}
  virtual void on_interval(const Interval& /*interval*/) {}
  virtual void on_edge(const Event& /*event*/) {}  // As Listener::on_edge
  virtual void on_event(const Event& /*event*/) {}

  // Within the transaction that stores a result, so that what the output queues in the store is
  // neither lost nor doubled by a crash. The intervals are those of 10 min and 2 h.
  virtual void on_storing_interval(Database& /*store*/, const Interval& /*interval*/) {}
  virtual void on_storing_event(Database& /*store*/, const Event& /*event*/) {}

  // On the thread that stores, once a client could fetch the result. The event lacks its traces.
  virtual void on_event_stored(const std::shared_ptr<const Event>& /*event*/) {}
  virtual void on_waveform_stored(Database& /*store*/, const std::string& /*id*/) {}
  virtual void on_files_closed() {}

  // Measurement has ended, and all results are stored. Returns once they have been given out, or
  // soon after `has_time`, which only this thread may call, says no.
  virtual void finish(const std::function<bool()>& /*has_time*/) {}

  // For any thread, with that thread's connection to the store. The route `status` has the state.
  virtual Json state(Database& store) const = 0;
  virtual std::vector<Gauge> gauges(Database& /*store*/) const { return {}; }
  virtual std::vector<SubdeviceReading> subdevices() const { return {}; }
};

// An option of `serve` that outranks a setting: "mms port" is --mms-port.
struct EndpointOption {
  enum class Kind : uint8_t { kPort, kDevice };

  std::string key;
  Kind kind;
  std::string help;
};

struct OutputKind {
  std::string name;  // Its member in the status
  std::function<std::unique_ptr<Output>(OutputContext&)> make;
  Duration pause{};  // Between its turns of `follow` and `work`; with none, it has no thread
  std::function<std::any(SettingReader&)> read_settings{};  // For Settings::of()
  std::vector<EndpointOption> options{};
};

template <typename Concrete>
std::unique_ptr<Output> make_output(OutputContext& context) {
  return std::make_unique<Concrete>(context);
}

}  // namespace sagitta
