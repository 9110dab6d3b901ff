#include "host/analysis/report/events/casebook.hpp"

#include <fmt/format.h>

#include "host/base/text.hpp"
#include "host/measure/events/explanation_json.hpp"
#include "host/measure/events/sentence.hpp"

namespace sagitta::report {
namespace {

constexpr const char* kTables = R"sql(
PRAGMA journal_mode = OFF;
CREATE TABLE records (
  number INTEGER PRIMARY KEY, name, station, start, end, error, notes, is_dated, incident);
CREATE INDEX records_by_incident ON records (incident);
CREATE TABLE events (record, type, start, end, open, magnitude, phases, info, explanation, sentence, figures);
CREATE INDEX events_by_record ON events (record);
)sql";

// The lower, the more the event tells about its incident.
std::pair<int, double> rank_of(const Event& event) {
  const Explanation explanation = event.explanation.value_or(Explanation());
  if (event.type != kDip) {
    return {explanation.cause != kCauseUnknown ? 3 : 4, -event.magnitude};
  }
  if (explanation.fault && explanation.fault->current_a) {
    return {0, event.magnitude};
  }
  return {explanation.cause != kCauseUnknown ? 1 : 2, event.magnitude};
}

std::vector<std::string> words_in(const std::string& text) {
  const std::vector<std::string_view> words =
      text.empty() ? std::vector<std::string_view>() : split(text, ',');
  return {words.begin(), words.end()};
}

}  // namespace

Casebook::Casebook() {
  book_.run_script(kTables);
}

void Casebook::add(int64_t number, const CaseRecord& record) {
  const std::scoped_lock lock(mutex_);
  book_.run("INSERT INTO records VALUES (?, ?, ?, ?, ?, ?, ?, ?, NULL)", number, record.name,
            record.station, record.start, record.end, record.error, record.notes,
            int64_t{record.is_dated() ? 1 : 0});
}

void Casebook::add(int64_t number, const Event& event, const std::string& figures) {
  std::vector<std::string_view> phases;
  phases.reserve(event.phases.size());
  for (const PhaseEvent& part : event.phases) {
    phases.emplace_back(part.phase);
  }
  const std::scoped_lock lock(mutex_);
  book_.run("INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", number, event.type,
            event.start, event.end, int64_t{event.open ? 1 : 0}, event.magnitude,
            fmt::format("{}", fmt::join(phases, ",")),
            fmt::format("{}", fmt::join(event.info, ",")), to_stored_text(event.explanation),
            sentence_of(event), figures);
}

// A recording begins a group unless it starts before the latest end of those before it.
void Casebook::find_incidents() {
  book_.run_script(R"sql(
WITH ordered AS (
  SELECT number, start, is_dated,
    NOT is_dated OR start >= coalesce(max(end) OVER (
      PARTITION BY is_dated ORDER BY start, number ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING), start)
    AS is_first
  FROM records WHERE error = ''),
grouped AS (
  SELECT number, sum(is_first) OVER (ORDER BY is_dated DESC, start, number) AS place FROM ordered)
UPDATE records SET incident = place FROM grouped WHERE grouped.number = records.number;

WITH kept AS (
  SELECT incident AS place, row_number() OVER (ORDER BY incident) AS count FROM records
  WHERE incident IS NOT NULL AND number IN (SELECT record FROM events) GROUP BY incident)
UPDATE records SET incident = -count FROM kept WHERE place = incident;
UPDATE records SET incident = CASE WHEN incident < 0 THEN -incident END;
)sql");
}

void Casebook::each_record(const std::function<void(const CaseRecord&)>& visit) {
  Statement row =
      book_.query("SELECT name, station, start, end, error, notes FROM records ORDER BY number");
  while (row.step()) {
    visit({row.text(0), row.text(1), row.time(2), row.time(3), row.text(4), row.text(5)});
  }
}

void Casebook::each_incident(const std::function<void(const Incident&)>& visit) {
  Statement row = book_.query(
      "SELECT incident, min(start), max(end) FROM records WHERE incident IS NOT NULL GROUP BY "
      "incident");
  while (row.step()) {
    Incident incident{row.integer(0), row.time(1), row.time(2), {}, {}};
    Statement record =
        book_.query("SELECT name FROM records WHERE incident = ? ORDER BY number", incident.number);
    while (record.step()) {
      incident.records.push_back(record.text(0));
    }
    each_event(incident, /*with_figures=*/false, [&incident](const CaseEvent& one) {
      if (incident.chief.sentence.empty() || rank_of(one.event) < rank_of(incident.chief.event)) {
        incident.chief = one;
      }
    });
    visit(incident);
  }
}

void Casebook::each_event(const Incident& incident, bool with_figures,
                          const std::function<void(const CaseEvent&)>& visit) {
  Statement row = book_.query(
      "SELECT type, events.start, events.end, open, magnitude, phases, info, explanation, sentence,"
      " name, station, events.rowid FROM records JOIN events ON record = number WHERE incident = ?"
      " ORDER BY events.start, number, type",
      incident.number);
  while (row.step()) {
    CaseEvent one{{}, row.text(8), row.text(9), row.text(10)};
    Event& event = one.event;
    event.type = row.text(0);
    event.start = row.time(1);
    event.end = row.time(2);
    event.open = row.integer(3) != 0;
    event.magnitude = row.real(4);
    for (std::string& phase : words_in(row.text(5))) {
      event.phases.push_back({std::move(phase), event.start, event.end});
    }
    event.info = words_in(row.text(6));
    event.explanation = parse_explanation(row.text(7));
    if (with_figures) {
      Statement figures =
          book_.query("SELECT figures FROM events WHERE rowid = ?", row.integer(11));
      one.figures = figures.step() ? figures.text(0) : "";
    }
    visit(one);
  }
}

}  // namespace sagitta::report
