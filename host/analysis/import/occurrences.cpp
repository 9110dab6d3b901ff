#include "host/analysis/import/occurrences.hpp"

#include <utility>

#include "host/analysis/replay/replay.hpp"
#include "host/base/input_error.hpp"
#include "host/formats/pqdif/import/own_events.hpp"
#include "host/formats/pqdif/import/stated_events.hpp"
#include "host/formats/pqdif/import/traces.hpp"
#include "host/formats/pqdif/import/waveforms.hpp"
#include "host/storage/store/waveforms.hpp"

namespace sagitta::importing {
namespace {

using namespace pqdif_import;

// Keeps the last state of each disturbance of the voltage.
class DisturbanceList final : public Listener {
 public:
  void on_interval(const Interval& /*interval*/) override {}
  void on_loss(const Loss& /*loss*/) override {}

  void on_event(const Event& event, const Waveform* /*waveform*/) override {
    if (event.type == kDip || event.type == kSwell || event.type == kInterruption ||
        event.type == kTransient) {
      events_[event.id] = event;
    }
  }

  std::vector<Event> take() {
    std::vector<Event> events;
    events.reserve(events_.size());
    for (auto& [id, event] : events_) {
      events.push_back(std::move(event));
    }
    return events;
  }

 private:
  std::map<std::string, Event> events_;
};

// The values of a file are primary and calibrated already, so only the thresholds and the line
// apply.
Config config_for_waveforms(const Setup& setup) {
  const Grid& grid = setup.grid;
  Config config;
  config.grid = {grid.wiring, grid.nominal_voltage, std::nullopt, grid.nominal_frequency};
  config.voltage_level = setup.config.voltage_level;
  config.limits = setup.config.limits;
  config.saturation = setup.config.saturation;
  config.line = setup.config.line;
  config.upstream_transformer = setup.config.upstream_transformer;
  return config;
}

}  // namespace

void OccurrenceImport::add(const Found& found, const Setup& setup) {
  std::optional<recording::ObservedWaves> waves;
  try {
    waves = recording::open_waves(found, "");
  } catch (const InputError&) {
    omissions_.add("waveforms without usable times", found.observation->name);
  }
  const std::string waveform_id = waves ? add_waveform(found, *waves, setup.grid) : "";
  if (is_own(found)) {
    add_own(found, setup);
    return;
  }
  const auto stage = [&](std::vector<Event> events, Evidence evidence, std::string_view origin) {
    for (Event& event : events) {
      event.waveform_id = waveform_id;
      for (const std::string_view entry : {kInfoImported, origin}) {
        event.note(entry);
      }
      if (std::exchange(event.open, false)) {
        event.note(kInfoUnfinished);
      }
      staging_.add(event, evidence);
    }
    return events.size();
  };
  size_t events =
      stage(read_stated_events(found, setup, omissions_), Evidence::kStated, kInfoImported);
  events += stage(find_events_in_traces(found, setup), Evidence::kTrace, kInfoFromTrace);
  if (waves) {
    events += stage(measure_waveform(found, std::move(waves->recording), setup),
                    Evidence::kWaveform, kInfoFromWaveform);
  }
  events += stage(read_tagged_events(found, setup), Evidence::kTags, kInfoImported);
  if (events == 0 && !read_traces(found, id::kSeriesValueTypeVal).empty()) {
    omissions_.add("RMS values, cycle by cycle, that cross no threshold", found.observation->name);
  }
}

void OccurrenceImport::add_own(const Found& found, const Setup& setup) {
  if (std::optional<Event> event = read_own_event(found, setup.grid)) {
    stage_own_event();
    own_event_ = std::move(event);
  } else if (own_event_ && own_event_->traces.empty() &&
             pqdif_export::commented(*found.observation, "event_id") == own_event_->id) {
    own_event_->traces = read_traces(found, id::kSeriesValueTypeVal);
  }
}

void OccurrenceImport::stage_own_event() {
  if (const std::optional<Event> event = std::exchange(own_event_, std::nullopt)) {
    staging_.add(*event, Evidence::kOwn);
  }
}

// A waveform is reached through an event, so one that shows none gets an event of its own.
std::string OccurrenceImport::add_waveform(const Found& found,
                                           const recording::ObservedWaves& waves,
                                           const Grid& grid) {
  const std::optional<Waveform> waveform = read_waveform(found, waves, grid, omissions_);
  for (const std::string& warning : waves.recording.warnings) {
    omissions_.add("parts of waveforms", warning);
  }
  if (!waveform) {
    return "";
  }
  if (!has_waveform(store_, waveform->id)) {
    save_waveform(store_, *waveform);
    ++tally_.added_waveforms;
  }
  Event alone;
  alone.id = make_id(kWaveformAlone, waveform->start);
  alone.type = kWaveformAlone;
  alone.start = alone.end = waveform->trigger;
  alone.waveform_id = waveform->id;
  alone.note(kInfoImported);
  staging_.add(alone, Evidence::kWaveformAlone);
  return waveform->id;
}

std::vector<Event> OccurrenceImport::measure_waveform(const Found& found,
                                                      recording::Recording recording,
                                                      const Setup& setup) try {
  const Signal signal =
      replay::replay_recording(std::move(recording), "waveform", config_for_waveforms(setup), {});
  DisturbanceList list;
  measure(*make_fabric_(*signal.source), signal.setup, list, signal.conditions);
  return list.take();
} catch (const InputError& error) {
  omissions_.add("any events in waveforms that cannot be measured",
                 found.observation->name + " (" + error.what() + ")");
  return {};
}

OccurrenceTally OccurrenceImport::finish() {
  stage_own_event();
  staging_.drain([&](const Event& event, Evidence evidence) {
    const Merged result = merge_event(store_, event, evidence);
    if (result == Merged::kAdded) {
      ++tally_.added_events[event.type];
    }
    tally_.extended_events += result == Merged::kExtended ? 1 : 0;
  });
  return tally_;
}

}  // namespace sagitta::importing
