#include "host/query/lists.hpp"

#include <utility>

#include "host/base/json.hpp"
#include "host/logbook/logbook.hpp"
#include "host/store/events.hpp"

namespace sagitta {
namespace {

// `next_item` gives the members of one object, and nothing at the end.
TextSource json_array(std::function<std::optional<std::string>()> next_item) {
  return [next_item = std::move(next_item), first = true](std::string& out) mutable {
    const std::optional<std::string> members = next_item();
    if (std::exchange(first, false)) {
      out += '[';
    } else if (members) {
      out += ",\n";
    }
    out += members ? '{' + *members + '}' : "]";
    return members.has_value();
  };
}

std::string event_members(const Event& event, std::optional<Utc> origin) {
  std::vector<std::string> phases;
  phases.reserve(event.phases.size());
  for (const PhaseEvent& part : event.phases) {
    phases.push_back(part.phase);
  }
  std::string members = fmt::format(
      R"("event_id":{},"start":"{}","end":"{}","waveform_id":{},"type":{},"magnitude":{:.3f},)"
      R"("phases":{},"info":{},"open":{})",
      json_string(event.id), format_microseconds(event.start), format_microseconds(event.end),
      json_string(event.waveform_id), json_string(event.type), event.magnitude,
      json_strings(phases), json_strings(event.info), event.open);
  if (origin) {
    members += fmt::format(R"(,"offset_s":{:.6f},"duration_s":{:.6f})",
                           to_seconds(event.start - *origin), to_seconds(event.end - event.start));
  }
  return members;
}

}  // namespace

TextSource event_list(Database& store, Utc from, Utc to, std::optional<Utc> origin) {
  return json_array([cursor = EventCursor(store, from, to), origin]() mutable {
    const std::optional<Event> event = cursor.next();
    return event ? std::optional(event_members(*event, origin)) : std::nullopt;
  });
}

TextSource logbook_list(Database& store, Utc from, Utc to) {
  return json_array([&store, from, to, last = int64_t{0}]() mutable -> std::optional<std::string> {
    const std::vector<LogEntry> entries = Logbook(store).read(from, to, last, 1);
    if (entries.empty()) {
      return std::nullopt;
    }
    const LogEntry& entry = entries.front();
    last = entry.number;
    return fmt::format(R"("number":{},"time":"{}","severity":{},"kind":{},"cause":{},"effect":{})",
                       entry.number, format_microseconds(entry.time), json_string(entry.severity),
                       json_string(entry.kind), json_string(entry.cause),
                       json_string(entry.effect));
  });
}

}  // namespace sagitta
