#include "host/runtime/archive.hpp"

#include <fmt/core.h>

#include "host/runtime/retention.hpp"
#include "host/storage/logbook/damage.hpp"

namespace sagitta {

Archive::Archive(const Station& station, Outputs& outputs)
    : status_(station.status),
      outputs_(outputs),
      store_(station.folder.connect()),
      archivist_(store_, hooks(), station.folder.path()),
      queue_(archivist_) {}

Archivist::Hooks Archive::hooks() {
  Archivist::Hooks hooks;
  hooks.on_files_closed = [this] {
    outputs_.tell(&Output::on_files_closed);
  };
  hooks.on_failure = [this](const auto& cause) {
    status_.set_fault(Fault::kStoreFails, cause);
  };
  hooks.has_room_for_waveforms = [this] {
    return status_.snapshot().storage.share() < kShareToStopWaveforms;
  };
  hooks.on_filed_interval = [this](const Interval& interval) {
    outputs_.tell(&Output::on_storing_interval, store_, interval);
  };
  hooks.on_saved_event = [this](const Event& event) {
    outputs_.tell(&Output::on_storing_event, store_, event);
  };
  return hooks;
}

Checkpoint Archive::begin() {
  const InstrumentState state = status_.snapshot();
  const Grid& grid = state.setup->grid;
  archivist_.note(Logbook::start_note(fmt::format("source {}, {}, {:.6g} V, {} Hz",
                                                  state.source.name, wiring_name(grid.wiring),
                                                  grid.nominal_voltage, grid.nominal_frequency)));
  archivist_.close_unfinished();
  if (archivist_.backlog().was_damaged()) {
    report_damage(store_, {"the file backlog was damaged",
                           "it is made anew; results are lost only if the store was failing when "
                           "the instrument last stopped"});
  }
  status_.set_fault(Fault::kStoreWasDamaged, unacknowledged_damage(store_));
  return Checkpoint::from_pieces(std::bind_front(&Archivist::saved_progress, &archivist_));
}

void Archive::add_checkpoint(Checkpoint checkpoint, bool is_last) {
  constexpr size_t kUsualBytes = size_t{400} << 10;
  queue_.post([this, saved = std::make_shared<const Checkpoint>(std::move(checkpoint)),
               is_last] { archivist_.save_checkpoint(saved->to_pieces(), is_last); },
              kUsualBytes);
}

void Archive::add_event(const Event& event, const Waveform* waveform) {
  queue_.on_event(event, waveform);
  if (waveform != nullptr) {
    queue_.post(
        [this, id = waveform->id] { outputs_.tell(&Output::on_waveform_stored, store_, id); });
  }
  const auto brief = std::make_shared<Event>(event);
  brief->traces = std::vector<Trace>();
  queue_.post([this, brief] { outputs_.tell(&Output::on_event_stored, brief); });
}

void Archive::note(const Note& note) {
  queue_.post([this, note] { archivist_.note(note); });
}

std::optional<std::string> Archive::note_stop(const std::string& cause) {
  std::optional<std::string> trouble;
  queue_.post([&] {
    archivist_.note(Logbook::stop_note(cause));
    StoreBacklog& backlog = archivist_.backlog();
    if (const std::optional<StoreFailure>& failure = backlog.failure()) {
      backlog.sync();
      trouble =
          fmt::format("the store fails ({}): {}, and {} more entries {}", failure->cause,
                      failure->describe_loss(), backlog.entries().size(),
                      backlog.is_on_disk() ? "wait for the next start" : "are lost with this stop");
    }
  });
  drain();
  return trouble;
}

void Archive::close_files(bool source_has_ended) {
  queue_.post([this, source_has_ended] { archivist_.close_all_files(source_has_ended); });
}

}  // namespace sagitta
