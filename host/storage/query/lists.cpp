#include "host/storage/query/lists.hpp"

#include "host/base/json_writer.hpp"
#include "host/measure/events/explanation_json.hpp"
#include "host/measure/events/sentence.hpp"
#include "host/storage/logbook/entry_sentence.hpp"
#include "host/storage/logbook/logbook.hpp"
#include "host/storage/store/events.hpp"
#include "host/storage/store/waveforms.hpp"

namespace sagitta {
namespace {

constexpr int kDecimalsOfSeconds = 6;
constexpr int kDecimalsOfMagnitudes = 3;

Json seconds_json(Duration duration) {
  return Json::rounded(to_seconds(duration), kDecimalsOfSeconds);
}

Json phase_json(const PhaseEvent& part) {
  return Json::object({{"start", format_microseconds(part.start)},
                       {"duration_s", seconds_json(part.end - part.start)},
                       {"magnitude", Json::rounded(part.magnitude, kDecimalsOfMagnitudes)}});
}

void write_trace(const Trace& trace, Utc event_start, JsonWriter& writer) {
  writer.begin_object().key("offsets_s").begin_array();
  for (const Trace::Point& point : trace.points) {
    writer.rounded(to_seconds(point.time - event_start), kDecimalsOfSeconds);
  }
  writer.end_array().key("values").begin_array();
  for (const Trace::Point& point : trace.points) {
    writer.number(point.value);
  }
  writer.end_array().end_object();
}

void write_event(Database& store, const Event& event, const EventListing& listing,
                 JsonWriter& writer) {
  writer.begin_object().members(event_json(event));
  if (const std::string id = may_have_end_waveform(event) ? waveform_id_at(event.end) : "";
      !id.empty() && id != event.waveform_id && has_waveform(store, id)) {
    writer.key("end_waveform_id").string(id);
  }
  if (listing.origin) {
    writer.key("offset_s").value(seconds_json(event.start - *listing.origin));
    writer.key("duration_s").value(seconds_json(event.end - event.start));
  }
  if (listing.with_traces) {
    writer.key("traces").begin_object();
    for (const Trace& trace : load_traces(store, event.id)) {
      write_trace(trace, event.start, writer.key(trace.code));
    }
    writer.end_object();
  }
  writer.end_object();
}

void write_log_entry(const LogEntry& entry, const TimeZone& zone, JsonWriter& writer) {
  writer.begin_object();
  writer.key("number").value(entry.number);
  writer.key("time").string(format_microseconds(entry.time));
  writer.key("local_time").string(zone.format(entry.time));
  writer.key("severity").string(entry.severity);
  writer.key("kind").string(entry.kind);
  writer.key("cause").string(entry.cause);
  writer.key("effect").string(entry.effect);
  writer.key("operator").string(entry.user);
  writer.key("sentence").string(sentence_of(entry));
  writer.end_object();
}

}  // namespace

Json event_json(const Event& event) {
  Json phases = Json::array();
  Json per_phase = Json::object();
  for (const PhaseEvent& part : event.phases) {
    if (!part.phase.empty()) {
      phases.append(part.phase);
      per_phase.add(part.phase, phase_json(part));
    }
  }
  Json details = Json::object();
  for (const auto& [name, value] : event.details) {
    details.add(name, Json::rounded(value, kDecimalsOfMagnitudes));
  }
  Json json = Json::object({{"event_id", event.id},
                            {"start", format_microseconds(event.start)},
                            {"end", format_microseconds(event.end)},
                            {"waveform_id", event.waveform_id},
                            {"type", event.type},
                            {"magnitude", Json::rounded(event.magnitude, kDecimalsOfMagnitudes)},
                            {"phases", std::move(phases)},
                            {"info", event.info},
                            {"open", event.open},
                            {"per_phase", std::move(per_phase)},
                            {"details", std::move(details)},
                            {"sentence", sentence_of(event)}});
  const Explanation explanation = event.explanation.value_or(Explanation());
  if (event.type == kDip) {
    json.add_members_of(explanation_json(explanation));
  } else if (event.type == kTransient) {
    json.add("cause", explanation.cause);
  }
  return json;
}

TextSource event_list(Database& store, Utc from, Utc to, EventListing listing) {
  return json_list(
      [&store, cursor = EventCursor(store, from, to), listing](JsonWriter& writer) mutable {
        const std::optional<Event> event = cursor.next();
        if (event) {
          write_event(store, *event, listing, writer);
        }
        return event.has_value();
      });
}

TextSource logbook_list(Database& store, Utc from, Utc to, const TimeZone& zone) {
  return json_list([&store, from, to, zone, last = int64_t{0}](JsonWriter& writer) mutable {
    const std::vector<LogEntry> entries = Logbook(store).read(from, to, last, 1);
    if (entries.empty()) {
      return false;
    }
    last = entries.front().number;
    write_log_entry(entries.front(), zone, writer);
    return true;
  });
}

}  // namespace sagitta
