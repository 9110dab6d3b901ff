#include "host/storage/store/events.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "host/base/text.hpp"
#include "host/measure/events/explanation_json.hpp"
#include "host/storage/store/tables.hpp"

namespace sagitta {
namespace {

void save_trace(Database& store, const std::string& event_id, int64_t position,
                const Trace& trace) {
  std::vector<Utc> times(trace.points.size());
  std::vector<float> values(trace.points.size());
  std::ranges::transform(trace.points, times.begin(), &Trace::Point::time);
  std::ranges::transform(trace.points, values.begin(), &Trace::Point::value);
  store.run(tables::kEventTraces.insert(), event_id, position, trace.code,
            std::as_bytes(std::span(times)), std::as_bytes(std::span(values)));
}

}  // namespace

void save_event(Database& store, const Event& event) {
  Transaction transaction(store);
  if (store
          .query("SELECT 1 FROM events WHERE id = ? AND NOT open AND end >= ?", event.id, event.end)
          .step()) {
    return;
  }
  store.run("DELETE FROM events WHERE id = ?", event.id);
  store.run(tables::kEvents.insert(), event.id, event.type, event.start, event.end,
            int64_t{event.open ? 1 : 0}, event.magnitude, event.nominal_voltage,
            fmt::format("{}", fmt::join(event.info, ",")), event.waveform_id,
            static_cast<int64_t>(event.phases.size() + event.details.size()),
            to_stored_text(event.explanation));
  int64_t position = 0;
  for (const PhaseEvent& part : event.phases) {
    store.run(tables::kEventPhases.insert(), event.id, position++, part.phase, part.start, part.end,
              part.magnitude);
  }
  for (const auto& [name, value] : event.details) {
    store.run(tables::kEventDetails.insert(), event.id, name, value);
  }
  for (const Trace& trace : event.traces) {
    if (!trace.points.empty()) {
      save_trace(store, event.id, &trace - event.traces.data(), trace);
    }
  }
  transaction.commit();
}

std::vector<Trace> load_traces(Database& store, std::string_view event_id) {
  Statement row = store.query(
      tables::kEventTraces.select("code, times, floats") + " WHERE event_id = ? ORDER BY position",
      event_id);
  std::vector<Trace> traces;
  while (row.step()) {
    Trace& trace = traces.emplace_back(Trace{row.text(0), {}});
    const std::span<const std::byte> times = row.bytes(1);
    const std::span<const std::byte> values = row.bytes(2);
    trace.points.resize(std::min(times.size() / sizeof(Utc), values.size() / sizeof(float)));
    for (size_t index = 0; index < trace.points.size(); ++index) {
      std::memcpy(&trace.points[index].time, &times[index * sizeof(Utc)], sizeof(Utc));
      std::memcpy(&trace.points[index].value, &values[index * sizeof(float)], sizeof(float));
    }
  }
  return traces;
}

std::optional<Utc> last_event_end(Database& store, Utc before) {
  Statement row = store.query(
      "SELECT end FROM events WHERE start < ? ORDER BY start DESC, end DESC LIMIT 1", before);
  return row.step() ? std::optional(row.time(0)) : std::nullopt;
}

std::vector<std::string> open_events_begun_before(Database& store, Utc time) {
  std::vector<std::string> ids;
  for (Statement row = store.query(
           "SELECT id FROM events INDEXED BY open_events WHERE open AND start < ?", time);
       row.step();) {
    ids.push_back(row.text(0));
  }
  return ids;
}

int close_unfinished_events(Database& store) {
  Statement closed = store.query(
      tables::kEvents.update({{"open", "0"}, {"info", "ltrim(info || ',' || ?1, ',')"}}) +
          " WHERE open RETURNING id",
      kInfoUnfinished);
  int count = 0;
  while (closed.step()) {
    ++count;
  }
  return count;
}

std::optional<Event> EventCursor::next() {
  // While this statement is open, the event cannot change between its tables.
  Statement row = store_.query(
      "SELECT start, type, id FROM events"
      " WHERE (start, type, id) > (?, ?, ?) AND start <= ? AND (end >= ? OR open)"
      " ORDER BY start, type, id LIMIT 1",
      last_start_, last_type_, last_id_, to_, from_);
  if (!row.step()) {
    return std::nullopt;
  }
  last_start_ = row.time(0);
  last_type_ = row.text(1);
  last_id_ = row.text(2);
  return load_event(store_, last_id_);
}

std::optional<Event> load_event(Database& store, std::string_view id) {
  Statement row =
      store.query(tables::kEvents.select(tables::kEvents.columns) + " WHERE id = ?", id);
  if (!row.step()) {
    return std::nullopt;
  }
  Event event;
  event.id = row.text(0);
  event.type = row.text(1);
  event.start = row.time(2);
  event.end = row.time(3);
  event.open = row.integer(4) != 0;
  event.magnitude = row.real(5);
  event.nominal_voltage = row.real(6);
  if (const std::string info = row.text(7); !info.empty()) {
    const std::vector<std::string_view> entries = split(info, ',');
    event.info.assign(entries.begin(), entries.end());
  }
  event.waveform_id = row.text(8);
  event.explanation = parse_explanation(row.text(10));

  Statement part = store.query(tables::kEventPhases.select("phase, start, end, magnitude") +
                                   " WHERE event_id = ? ORDER BY position",
                               event.id);
  while (part.step()) {
    event.phases.push_back({part.text(0), part.time(1), part.time(2), part.real(3)});
  }
  Statement detail =
      store.query(tables::kEventDetails.select("name, value") + " WHERE event_id = ?", event.id);
  while (detail.step()) {
    event.details[detail.text(0)] = detail.real(1);
  }
  if (row.integer(9) > static_cast<int64_t>(event.phases.size() + event.details.size())) {
    throw DamagedStore("a part of an event is missing from the store");
  }
  return event;
}

}  // namespace sagitta
