// Opens the source, and measures it through changes of settings and restarts.
#include <malloc.h>

#include <atomic>
#include <csignal>

#include "app/commands.hpp"
#include "app/demo_history.hpp"
#include "app/service_manager.hpp"
#include "host/base/encoding.hpp"
#include "host/base/files.hpp"
#include "host/base/input_error.hpp"
#include "host/base/log.hpp"
#include "host/base/text.hpp"
#include "host/fabric/device/device_file.hpp"
#include "host/fabric/device/device_setup.hpp"
#include "host/fabric/device/supervisor.hpp"
#include "host/fabric/signal/paced_source.hpp"
#include "host/live/measurement.hpp"
#include "host/measure/instrument.hpp"
#include "host/runtime/backup/staged.hpp"
#include "host/runtime/file_checks.hpp"
#include "host/runtime/runtime.hpp"
#include "host/runtime/store_recovery.hpp"
#include "host/runtime/update/updater.hpp"
#include "host/storage/store/chronology.hpp"
#include "host/storage/store/setups.hpp"
#include "rest/service.hpp"

namespace sagitta::app {
namespace {

std::atomic<bool> stop_requested = false;

void request_stop(int /*signal*/) {
  stop_requested = true;
}

void handle_signals() {
  std::signal(SIGINT, request_stop);
  std::signal(SIGTERM, request_stop);
  std::signal(SIGPIPE, SIG_IGN);  // A log that nobody reads must not end measurement
  std::signal(SIGXFSZ, SIG_IGN);  // Nor a limit on the size of files
}

// Otherwise glibc keeps each thread's largest blocks, such as a password hash's, for good.
void limit_idle_memory() {
  mallopt(M_MMAP_THRESHOLD, 256 << 10);
  mallopt(M_ARENA_MAX, 2);
}

SystemTime read_system_time() {
  const bool synchronised = wall_clock_is_synchronised();
  const Duration steady = steady_clock();
  return {wall_clock(), steady, synchronised};
}

bool runs_from_a_card() {
  return update::SystemImage::from_environment().has_value();
}

// The computer is touched only by the packaged service, on a device or a card of its own.
std::unique_ptr<Platform> choose_platform(bool is_device, Status& status) {
  const char* network_file = std::getenv("SAGITTA_NETWORK_FILE");
  if ((is_device || runs_from_a_card()) && network_file != nullptr) {
    return std::make_unique<SystemdPlatform>(network_file, start_with_systemctl);
  }
  return std::make_unique<GuestPlatform>(status);
}

// A system that loads the bitstream itself names a file, in which it says why there is no device.
// The program then serves without one, since nobody could otherwise read that, or send an update.
const char* fabric_report_file() {
  return std::getenv("SAGITTA_FABRIC_REPORT");
}

std::optional<std::string> reported_fabric_fault() {
  constexpr size_t kLargestReport = 4096;
  const char* file = fabric_report_file();
  if (file == nullptr || !std::filesystem::exists(file)) {
    return std::nullopt;
  }
  return std::string(trim(read_text_file(file, kLargestReport)));
}

void report_damaged_private_files(const DataFolder& folder) {
  Database store = folder.connect();
  for (const Damage& damage :
       find_damaged_private_files(PrivateFolder(folder.path()), Occasion::kStart)) {
    report_damage(store, damage);
  }
}

SettingValues served_settings_of(const SignalOptions& options) {
  SettingValues values = settings_of(options);
  if (options.source == "demo") {
    values.emplace("short circuit ratio", Json(sim::kDemoShortCircuitRatio).text());
  }
  return values;
}

// The instrument, from one start to its stop.
class InstrumentRun {
 public:
  InstrumentRun(ServeOptions& options, const DataFolder& folder, ServiceManager& manager)
      : options_(options),
        is_device_(names_a_device(options.signal.source)),
        manager_(manager),
        secrets_(folder.path()),
        configurator_({[this] { return served_settings_of(options_.signal); },
                       [this](const Config& config) {
                         if (is_device_) {
                           device_setup(config);
                         }
                       }},
                      secrets_, status_),
        platform_(choose_platform(is_device_, status_)),
        station_{folder, secrets_, status_, configurator_, *platform_},
        config_(configurator_.settings()->config) {}

  // Returns the restart that is due; none if the program was asked to stop. `reception` is null
  // unless the source is a pipe or a network interface.
  std::optional<Restart> run(const FabricChoice& fabric, live::Reception* reception) {
    if (reception != nullptr) {
      serve_live(*reception, fabric.make);
    } else if (options_.signal.source == live::kNoSource) {
      serve_folder();
    } else if (is_device_) {
      serve_device(fabric.device);
    } else {
      serve_signal(fabric.make);
    }
    return stop_requested ? std::nullopt : status_.due_restart();
  }

 private:
  std::string source_name() const { return to_utf8(options_.signal.source); }

  samples::Recorder::Source pace() const {
    using enum samples::Recorder::Source;
    if (is_device_) {
      return kCannotWait;
    }
    const bool is_live = live::names_a_live_source(options_.signal.source) && options_.speed == 1;
    return is_live ? kCanWaitAMoment : kCanWait;
  }

  bool keep_going() {
    manager_.report_alive();
    return !stop_requested && !status_.due_restart();
  }

  // True once for each change to how the grid is measured.
  bool take_new_config() {
    if (std::exchange(revision_, configurator_.revision()) == revision_) {
      return false;
    }
    const std::string before = std::exchange(config_, configurator_.settings()->config).document;
    return config_.document != before;
  }

  // `measurement` returns the end of the signal, if it came to that.
  void run_around(const live::SourceState& source, const Setup& setup,
                  const std::function<std::optional<Utc>(Runtime&)>& measurement) {
    status_.show_source(source);
    status_.show_setup(setup);
    if (source.is_none()) {
      status_.show_end_of_signal(setup.start);
    }
    const std::vector<std::string>& addresses = options_.endpoints.addresses;
    std::unique_ptr<rest::Server> server = rest::open_ports(addresses, options_.web_ports);
    Runtime runtime(station_, pace(), options_.endpoints);
    std::unique_ptr<update::Updater> updater;
    if (std::optional<update::SystemImage> image = update::SystemImage::from_environment()) {
      updater = std::make_unique<update::Updater>(station_, std::move(*image));
    }
    const rest::Service web(std::move(server), addresses, runtime, updater.get());
    manager_.report_ready();
    if (updater != nullptr) {
      updater->start();
    }
    std::optional<Utc> end;
    try {
      end = measurement(runtime);
    } catch (const std::exception& error) {
      runtime.archive().note_stop(error.what());
      throw;
    }
    runtime.close_files(/*source_has_ended=*/end.has_value(), [this] { return keep_going(); });
    if (end) {
      status_.show_end_of_signal(*end);
    }
    if (end && !source.is_none()) {
      runtime.archive().note({Severity::kInfo, "signal ended",
                              "the source ends at " + format_microseconds(*end), "still serving"});
    }
    while (keep_going()) {
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
    const std::optional<std::string> trouble =
        runtime.archive().note_stop(status_.due_restart().value_or(Restart{"asked to stop"}).cause);
    if (trouble && stop_requested) {
      throw std::runtime_error(*trouble);
    }
  }

  void give_the_demo_a_past() try {
    Database store = station_.folder.connect();
    if (options_.signal.source == "demo" && options_.history_days > 0 &&
        Logbook(store).read(Utc::min(), Utc::max(), 0, 1).empty()) {
      store_demo_history(store, config_, wall_clock(), std::chrono::days(options_.history_days));
    }
  } catch (const DatabaseError& error) {
    log_warning("the demo starts without a history: {}", error.what());
  }

  void serve_signal(const FabricFactory& make_fabric) {
    give_the_demo_a_past();
    const Signal signal = open_signal(options_.signal, config_);
    run_around({signal.kind, source_name(), signal.station, signal.sample_rate}, signal.setup,
               [&](Runtime& runtime) {
                 const Conditions conditions =
                     runtime.conditions_with(signal.conditions.is_synchronised);
                 PacedSource source(*signal.source, options_.speed,
                                    [this] { return keep_going() && !take_new_config(); });
                 for (Setup setup = signal.setup; keep_going();) {
                   const Summary summary = measure(*make_fabric(source), setup, runtime, conditions,
                                                   runtime.handover());
                   if (source.has_ended()) {
                     return std::optional(summary.end);
                   }
                   setup.config = config_;
                   setup.grid = judged_grid(signal.terminals, config_);
                   setup.start = signal.setup.start + source.played();
                 }
                 return std::optional<Utc>();
               });
  }

  // The instrument's time is that of the newest result, so that "the last day" has something.
  void serve_folder() {
    if (options_.speed != 1 || options_.signal.concern_a_recording()) {
      throw InputError("--source none takes no --speed, and none of the options for recordings");
    }
    Database store = station_.folder.connect();
    const std::vector<int64_t> setups = setups_begun_before(store, Utc::max());
    Setup setup = setups.empty() ? device_setup(config_) : load_setup(store, setups.front());
    setup.start = end_of_results(store).value_or(wall_clock());
    run_around({live::kNoSource, live::kNoSource, setup.config.name}, setup,
               [&](Runtime& /*runtime*/) { return std::optional(setup.start); });
  }

  void serve_live(live::Reception& reception, const FabricFactory& make_fabric) {
    live::Measurement measurement(reception, {reception.format(), source_name()},
                                  options_.signal.channels, config_);
    const Setup first = measurement.first_setup([this] { return keep_going(); });
    run_around(measurement.source(), first, [&](Runtime& runtime) {
      const auto take_config = [this](Config& next) {
        const bool is_new = take_new_config();
        if (is_new) {
          next = config_;
        }
        return is_new;
      };
      const auto show = [this](const live::SourceState& source, const ClockState& clock) {
        status_.show_source(source);
        status_.show_clock(clock);
      };
      const auto measure_run = [&](const Signal& signal) {
        const Conditions conditions = runtime.conditions_with(signal.conditions.is_synchronised);
        return measure(*make_fabric(*signal.source), signal.setup, runtime, conditions,
                       runtime.handover())
            .end;
      };
      return measurement.run(
          {.keep_going = [this] { return keep_going(); },
           .take_new_config = take_config,
           .note = std::bind_front(&Archive::note, &runtime.archive()),
           .set_alarm = std::bind_front(&Status::set_output_fault, &status_, "source"),
           .show = show,
           .measure = measure_run});
    });
  }

  // Why the device cannot be opened is a cause of alarm until it can.
  std::unique_ptr<Fabric> reopen_device(const DeviceAccess& access) {
    const std::string fault_key = "fabric";
    try {
      std::unique_ptr<Fabric> device = access.open(options_.signal.source);
      status_.set_output_fault(fault_key, std::nullopt);
      return device;
    } catch (const InputError& error) {
      const std::string cause = reported_fabric_fault().value_or(error.what());
      status_.set_output_fault(fault_key, cause);
      throw InputError("{}", cause);
    }
  }

  void serve_device(const DeviceAccess& access) {
    const std::string& path = options_.signal.source;
    if (options_.speed != 1 || options_.signal.concern_a_recording()) {
      throw InputError("{}: a device takes no --speed, and none of the options for recordings",
                       path);
    }
    Setup setup = device_setup(config_);
    setup.start = access.system_time().wall;
    std::unique_ptr<Fabric> device = fabric_report_file() == nullptr ? access.open(path) : nullptr;
    run_around({"device", source_name(), "", kFramesPerSecond}, setup, [&](Runtime& runtime) {
      const auto take_new_setup = [this](Setup& next) {
        const bool is_new = take_new_config();
        if (is_new) {
          next = device_setup(config_);
        }
        return is_new;
      };
      const DeviceEnvironment environment{
          .open_fabric = [&] { return reopen_device(access); },
          .system_time = access.system_time,
          .sleep = access.sleep,
          .keep_going = [this] { return keep_going(); },
          .note = std::bind_front(&Archive::note, &runtime.archive()),
          .has_grave_fault = [this] { return status_.snapshot().has_fault(); },
          .take_new_setup = take_new_setup,
          .show_clock = std::bind_front(&Status::show_clock, &status_)};
      supervise(std::move(device), setup, environment, [&](LiveFabric& fabric, const Setup& run) {
        const auto follows_pulse = [&fabric](Utc /*time*/) {
          return fabric.follows_pulse();
        };
        measure(fabric, run, runtime, runtime.conditions_with(follows_pulse), runtime.handover());
      });
      return std::nullopt;
    });
  }

  ServeOptions& options_;
  bool is_device_;
  ServiceManager& manager_;
  PrivateFolder secrets_;
  Status status_;
  Configurator configurator_;
  std::unique_ptr<Platform> platform_;
  Station station_;
  Config config_;  // The settings that the kernels now run with
  int revision_ = 0;
};

}  // namespace

DeviceAccess DeviceAccess::of_this_computer() {
  const auto sleep = [](Duration time) {
    std::this_thread::sleep_for(time);
  };
  return {open_device, read_system_time, sleep};
}

void serve(ServeOptions options, const FabricChoice& fabric) {
  if (options.signal.source == live::kNoSource) {
    DataFolder::require_store_in(options.data_folder);
  }
  const DataFolder folder(options.data_folder);
  ServiceManager manager;
  handle_signals();
  limit_idle_memory();
  // It outlasts the restarts, since a pipe can be opened only once.
  std::unique_ptr<live::Reception> reception;
  if (const SignalOptions& signal = options.signal; live::names_a_live_source(signal.source)) {
    reception = std::make_unique<live::Reception>(signal.source, signal.reading, options.speed);
  }
  for (std::optional<Restart> start = Restart(); start;) {
    const bool has_new_store = backup::apply_staged_restore(folder);
    const bool is_damaged = start->store_is_damaged && !has_new_store;
    prepare_store(folder, is_damaged ? std::optional(start->cause) : std::nullopt,
                  /*may_have_fallen_back=*/runs_from_a_card(), [&] { manager.report_alive(); });
    try {
      report_damaged_private_files(folder);
      start = InstrumentRun(options, folder, manager).run(fabric, reception.get());
    } catch (const DamagedStore& damage) {
      start = Restart{damage.what(), /*store_is_damaged=*/true};
    }
  }
}

}  // namespace sagitta::app
