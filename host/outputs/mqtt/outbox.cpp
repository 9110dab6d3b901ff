#include "host/outputs/mqtt/outbox.hpp"

#include "host/base/json_writer.hpp"
#include "host/measure/quantities/catalogue.hpp"
#include "host/storage/query/lists.hpp"
#include "host/storage/store/tables.hpp"

namespace sagitta::mqtt {
namespace {

// A row holds the message without its braces, since the sequence number is yet to go in front.
void add(Database& store, std::string_view subtopic, const Json& message) {
  store.run(tables::kOutbox.insert(), subtopic, message.members_text());
  store.run("DELETE FROM outbox WHERE sequence <= last_insert_rowid() - ?", kMostQueued);
}

}  // namespace

void enqueue(Database& store, const Interval& interval, std::span<const size_t> variables) {
  Json values = Json::object();
  for (const size_t variable : variables) {
    values.add(variable_codes()[variable], interval.values[variable]);
  }
  add(store, period_name(interval.period),
      Json::object({{"start", format_seconds(interval.start)},
                    {"end", format_seconds(interval.end)},
                    {"flagged", interval.values[variable_index(kFlaggedCode)] == 1},
                    {"values", std::move(values)}}));
}

void enqueue(Database& store, const Event& event) {
  add(store, "event", event_json(event));
}

std::vector<Queued> oldest_queued(Database& store, int64_t most) {
  Statement row = store.query(
      tables::kOutbox.select("sequence, subtopic, members") + " ORDER BY sequence LIMIT ?", most);
  std::vector<Queued> found;
  while (row.step()) {
    const int64_t sequence = row.integer(0);
    JsonWriter payload;
    payload.begin_object().key("sequence").value(sequence);
    payload.printed(row.text(2)).end_object();
    found.push_back({sequence, row.text(1), payload.take_text()});
  }
  return found;
}

void dequeue(Database& store, std::span<const int64_t> sequences) {
  Transaction transaction(store);
  for (const int64_t sequence : sequences) {
    store.run("DELETE FROM outbox WHERE sequence = ?", sequence);
  }
  transaction.commit();
}

int64_t count_queued(Database& store) {
  Statement row = store.query("SELECT count(*) FROM outbox");
  return row.step() ? row.integer(0) : 0;
}

}  // namespace sagitta::mqtt
