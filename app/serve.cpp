#include <spdlog/spdlog.h>

#include <csignal>

#include "app/commands.hpp"
#include "host/base/encoding.hpp"
#include "host/instrument/archivist.hpp"
#include "host/instrument/instrument.hpp"
#include "host/store/data_folder.hpp"
#include "host/store/events.hpp"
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

void note_start(Database& store, const ServeOptions& options, const Grid& grid) {
  Transaction transaction(store);
  Logbook logbook(store);
  logbook.note_start(fmt::format("source {}, {}, {:.6g} V, {} Hz", to_utf8(options.signal.source),
                                 wiring_name(grid.wiring), grid.nominal_voltage,
                                 grid.nominal_frequency));
  if (const int closed = close_unfinished_events(store); closed > 0) {
    logbook.write(Severity::kWarning, "unfinished events",
                  fmt::format("{} were open when the last run ended", closed),
                  "they end where they were last seen");
  }
  transaction.commit();
}

}  // namespace

void serve(const ServeOptions& options, const sim::FabricFactory& make_fabric) {
  const sim::Signal signal = open_signal(options.signal);
  const DataFolder folder(options.data_folder);
  Database store = folder.connect();
  rest::Api api(folder.connect(), signal.setup.config.name);
  handle_signals();
  const rest::Server server(options.address, options.http_port,
                            std::bind_front(&rest::Api::handle, &api));

  Logbook logbook(store);
  note_start(store, options, signal.setup.grid);
  spdlog::info("serving at {}", server.url());
  try {
    sim::PacedSource source(*signal.source, options.speed, stop_requested);
    Archivist archivist(store);
    const Summary summary = measure(*make_fabric(source), signal.setup, archivist);
    archivist.flush();
    if (!stop_requested) {
      logbook.write(Severity::kInfo, "signal ended",
                    "the source ends at " + format_microseconds(summary.end), "still serving");
    }
  } catch (const std::exception& error) {
    logbook.note_stop(error.what());
    throw;
  }
  while (!stop_requested) {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  logbook.note_stop("asked to stop");
}

}  // namespace sagitta::app
