#include "host/storage/import/event_merge.hpp"

#include <algorithm>

#include "host/storage/store/events.hpp"
#include "host/storage/store/waveforms.hpp"

namespace sagitta::importing {
namespace {

// Events of one type do not overlap, so only the last few that begin before its end can be the
// same.
std::optional<Event> stored_account_of(Database& store, const Event& event) {
  Statement row = store.query(
      "SELECT id FROM (SELECT id, end FROM events WHERE start <= ? AND type = ?"
      " ORDER BY start DESC LIMIT 4) WHERE end >= ?",
      event.end, event.type, event.start);
  return row.step() ? load_event(store, row.text(0)) : std::nullopt;
}

// An instrument that reports a dip by its RMS values also saves waveforms of its edges, whose times
// may be off by seconds. Those are no further dips.
bool is_part_of_a_surer_one(Database& store, const Event& event) {
  constexpr std::chrono::seconds kSlack(3);
  return store
      .query(
          "SELECT 1 FROM (SELECT end, info FROM events WHERE start <= ? AND type = ?"
          " ORDER BY start DESC LIMIT 8) WHERE end >= ? AND instr(info, ?) = 0",
          event.end + kSlack, event.type, event.start - kSlack, kInfoFromWaveform)
      .step();
}

// IEC 61000-4-30, 5.4.2: a polyphase event lasts from the first phase's start to the last one's
// end.
bool add_phase(const Event& part, Event& whole) {
  const PhaseEvent& phase = part.phases.front();
  const bool is_stated = !whole.has(kInfoFromTrace) && !whole.has(kInfoFromWaveform);
  if (!is_stated || std::ranges::count(whole.phases, phase.phase, &PhaseEvent::phase) > 0) {
    return false;
  }
  whole.phases.push_back(phase);
  std::ranges::sort(whole.phases, {}, &PhaseEvent::phase);
  whole.start = std::min(whole.start, part.start);
  whole.end = std::max(whole.end, part.end);
  if ((part.magnitude > whole.magnitude) == (whole.type == kSwell)) {
    whole.magnitude = part.magnitude;
    whole.nominal_voltage = part.nominal_voltage;
  }
  return true;
}

// Returns whether `stored` has gained anything.
bool add_to(Event& stored, const Event& event, Evidence evidence) {
  bool has_gained = evidence == Evidence::kStated && add_phase(event, stored);
  const auto fill = [&](auto& known, const auto& given, bool is_lacking) {
    if (is_lacking) {
      known = given;
      has_gained = true;
    }
  };
  fill(stored.waveform_id, event.waveform_id,
       stored.waveform_id.empty() && !event.waveform_id.empty());
  fill(stored.traces, event.traces, stored.traces.empty() && !event.traces.empty());
  // A waveform may end before the event does, whose duration the file then states.
  if (evidence == Evidence::kTags && stored.has(kInfoUnfinished)) {
    stored.end = std::max(stored.end, stored.start + (event.end - event.start));
    std::erase(stored.info, kInfoUnfinished);
    has_gained = true;
  }
  // An explanation's stages count from the start of the event that it was made for.
  const bool begins_alike =
      std::chrono::abs(stored.start - event.start) < std::chrono::milliseconds(30);
  fill(stored.explanation, event.explanation,
       !stored.explanation && event.explanation && begins_alike);
  return has_gained;
}

}  // namespace

Merged merge_event(Database& store, Event event, Evidence evidence) {
  if (!has_waveform(store, event.waveform_id)) {
    event.waveform_id.clear();
  }
  if (evidence == Evidence::kWaveformAlone &&
      store.query("SELECT 1 FROM events WHERE waveform_id = ?", event.waveform_id).step()) {
    return Merged::kUnchanged;
  }
  std::erase_if(event.traces, [](const Trace& trace) { return trace.points.empty(); });
  const bool has_own_id = evidence == Evidence::kOwn || evidence == Evidence::kWaveformAlone;
  std::optional<Event> stored =
      has_own_id ? load_event(store, event.id) : stored_account_of(store, event);
  if (!stored && evidence == Evidence::kWaveform && is_part_of_a_surer_one(store, event)) {
    return Merged::kUnchanged;
  }
  if (!stored) {
    store.run("DELETE FROM events WHERE type = ? AND waveform_id = ?", kWaveformAlone,
              event.waveform_id);
    save_event(store, event);
    return Merged::kAdded;
  }
  stored->traces = load_traces(store, stored->id);
  if (evidence == Evidence::kOwn && event.end > stored->end) {
    stored = event;
  } else if (!add_to(*stored, event, evidence)) {
    return Merged::kUnchanged;
  }
  store.run("DELETE FROM events WHERE id = ? OR (type = ? AND waveform_id = ?)", stored->id,
            kWaveformAlone, stored->waveform_id);
  save_event(store, *stored);
  return Merged::kExtended;
}

}  // namespace sagitta::importing
