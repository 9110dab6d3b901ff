#include "host/store/events.hpp"

#include <fmt/format.h>

#include "host/base/text.hpp"

namespace sagitta {

void save_event(Database& store, const Event& event) {
  Transaction transaction(store);
  store.run("DELETE FROM events WHERE id = ?", event.id);
  store.run("INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", event.id, event.type,
            event.start, event.end, int64_t{event.open ? 1 : 0}, event.magnitude,
            event.nominal_voltage, fmt::format("{}", fmt::join(event.info, ",")),
            event.waveform_id);
  int64_t position = 0;
  for (const PhaseEvent& part : event.phases) {
    store.run("INSERT INTO event_phases VALUES (?, ?, ?, ?, ?, ?)", event.id, position++,
              part.phase, part.start, part.end, part.magnitude);
  }
  transaction.commit();
}

int close_unfinished_events(Database& store) {
  Statement closed = store.query(
      "UPDATE events SET open = 0, info = ltrim(info || ',' || ?, ',') WHERE open RETURNING id",
      kInfoUnfinished);
  int count = 0;
  while (closed.step()) {
    ++count;
  }
  return count;
}

std::optional<Event> EventCursor::next() {
  Statement row = store_.query(
      "SELECT id, type, start, end, open, magnitude, nominal_voltage, info, waveform_id FROM events"
      " WHERE (start, type) > (?, ?) AND start <= ? AND (end >= ? OR open)"
      " ORDER BY start, type LIMIT 1",
      last_start_, last_type_, to_, from_);
  if (!row.step()) {
    return std::nullopt;
  }
  Event event;
  event.id = row.text(0);
  event.type = last_type_ = row.text(1);
  event.start = last_start_ = row.time(2);
  event.end = row.time(3);
  event.open = row.integer(4) != 0;
  event.magnitude = row.real(5);
  event.nominal_voltage = row.real(6);
  if (const std::string info = row.text(7); !info.empty()) {
    const std::vector<std::string_view> entries = split(info, ',');
    event.info.assign(entries.begin(), entries.end());
  }
  event.waveform_id = row.text(8);

  Statement part = store_.query(
      "SELECT phase, start, end, magnitude FROM event_phases WHERE event_id = ? ORDER BY position",
      event.id);
  while (part.step()) {
    event.phases.push_back({part.text(0), part.time(1), part.time(2), part.real(3)});
  }
  return event;
}

}  // namespace sagitta
