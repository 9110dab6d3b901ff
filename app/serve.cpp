#include <spdlog/spdlog.h>

#include <atomic>
#include <csignal>

#include "app/commands.hpp"
#include "app/service_manager.hpp"
#include "host/base/encoding.hpp"
#include "host/base/input_error.hpp"
#include "host/base/system_clock.hpp"
#include "host/device/device_file.hpp"
#include "host/device/device_setup.hpp"
#include "host/device/supervisor.hpp"
#include "host/instrument/archivist.hpp"
#include "host/instrument/instrument.hpp"
#include "host/instrument/publisher.hpp"
#include "host/store/data_folder.hpp"
#include "rest/api.hpp"
#include "rest/server.hpp"
#include "sim/signal/paced_source.hpp"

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
}

// Measures into the archive until its source ends, or it is told not to keep going.
// Returns the end of the signal, if it had one.
using Measurement = std::function<std::optional<Utc>(Archivist&, Conditions,
                                                     const std::function<bool()>& keep_going)>;

void run_service(const ServeOptions& options, const Setup& setup, const Measurement& measurement) {
  const DataFolder folder(options.data_folder);
  Database store = folder.connect();
  rest::Api api(folder.connect(), setup.config.name);
  handle_signals();
  const rest::Server server(options.address, options.http_port,
                            std::bind_front(&rest::Api::handle, &api));

  Logbook logbook(store);
  Publisher publisher(folder, setup.config.storage_bytes);
  Archivist archivist(store, std::bind_front(&Publisher::wake, &publisher));
  logbook.note_start(fmt::format("source {}, {}, {:.6g} V, {} Hz", to_utf8(options.signal.source),
                                 wiring_name(setup.grid.wiring), setup.grid.nominal_voltage,
                                 setup.grid.nominal_frequency));
  archivist.close_unfinished();
  spdlog::info("serving at {}", server.url());

  ServiceManager manager;
  manager.report_ready();
  const auto keep_going = [&manager] {
    manager.report_alive();
    return !stop_requested;
  };
  std::optional<Utc> end;
  try {
    end = measurement(archivist,
                      {.storage_used = std::bind_front(&Publisher::storage_used, &publisher)},
                      keep_going);
  } catch (const std::exception& error) {
    logbook.note_stop(error.what());
    throw;
  }
  archivist.close_all_files(/*source_has_ended=*/end.has_value());
  publisher.publish_now();
  if (end) {
    archivist.note(Severity::kInfo, "signal ended",
                   "the source ends at " + format_microseconds(*end), "still serving");
  }
  while (keep_going()) {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  logbook.note_stop("asked to stop");
}

void serve_signal(const ServeOptions& options, const sim::FabricFactory& make_fabric) {
  const sim::Signal signal = open_signal(options.signal);
  run_service(options, signal.setup,
              [&](Archivist& archivist, Conditions conditions, const auto& keep_going) {
                sim::PacedSource source(*signal.source, options.speed, keep_going);
                conditions.is_synchronised = signal.conditions.is_synchronised;
                const Summary summary =
                    measure(*make_fabric(source), signal.setup, archivist, conditions);
                return stop_requested ? std::nullopt : std::optional(summary.end);
              });
}

SystemTime system_time() {
  const bool synchronised = wall_clock_is_synchronised();
  const Duration steady = std::chrono::steady_clock::now().time_since_epoch();
  return {wall_clock(), steady, synchronised};
}

void serve_device(const ServeOptions& options) {
  const SignalOptions& signal = options.signal;
  if (options.speed != 1 || signal.concern_a_recording()) {
    throw InputError("{}: a device takes no --speed, and none of the options for recordings",
                     signal.source);
  }
  const Setup setup = device_setup(config_of(signal));
  std::unique_ptr<Fabric> device = open_device(signal.source);
  run_service(options, setup,
              [&](Archivist& archivist, Conditions conditions, const auto& keep_going) {
                const Surroundings surroundings{
                    .open_fabric = [&] { return open_device(signal.source); },
                    .system_time = system_time,
                    .sleep = [](Duration time) { std::this_thread::sleep_for(time); },
                    .keep_going = keep_going,
                    .note = std::bind_front(&Archivist::note, &archivist)};
                supervise(std::move(device), setup, surroundings,
                          [&](LiveFabric& fabric, const Setup& run) {
                            conditions.is_synchronised = [&fabric](Utc /*time*/) {
                              return fabric.follows_pulse();
                            };
                            measure(fabric, run, archivist, conditions);
                          });
                return std::nullopt;
              });
}

}  // namespace

void serve(const ServeOptions& options, const sim::FabricFactory& make_fabric) {
  if (names_a_device(options.signal.source)) {
    serve_device(options);
  } else {
    serve_signal(options, make_fabric);
  }
}

}  // namespace sagitta::app
