#include "host/outputs/alerts/queue.hpp"

#include "host/base/log.hpp"
#include "host/storage/store/tables.hpp"

namespace sagitta::alerts {
namespace {

constexpr size_t kMostUnsaved = 100;

int64_t count_after(Database& store, const std::string& destination, int64_t number) {
  Statement row = store.query("SELECT count(*) FROM alerts WHERE destination = ? AND number > ?",
                              destination, number);
  return row.step() ? row.integer(0) : 0;
}

}  // namespace

bool enqueue(Database& store, const std::string& destination, const Json& alert) {
  store.run(tables::kAlerts.insert(), destination, alert.text());
  if (count_queued(store, destination) <= kMostQueued) {
    return true;
  }
  store.run(
      "DELETE FROM alerts WHERE number = (SELECT min(number) FROM alerts WHERE destination = ?)",
      destination);
  return false;
}

int64_t count_queued(Database& store, const std::string& destination) {
  return count_after(store, destination, 0);
}

void Queue::add(const std::string& destination, const Json& alert) try {
  enqueue(store_, destination, alert);
} catch (const DatabaseError&) {
  if (unsaved_[destination].size() < kMostUnsaved) {
    unsaved_[destination].push_back(alert.text());
  }
}

int64_t Queue::count(const std::string& destination) {
  return count_after(store_, destination, delivered_[destination]) +
         std::ssize(unsaved_[destination]);
}

Queue::Batch Queue::oldest(const std::string& destination, int64_t most) {
  Batch batch{.alerts = {}, .last_number = delivered_[destination]};
  Statement row = store_.query(tables::kAlerts.select("number, content") +
                                   " WHERE destination = ? AND number > ? ORDER BY number LIMIT ?",
                               destination, batch.last_number, most);
  while (row.step()) {
    batch.last_number = row.integer(0);
    batch.alerts.push_back(row.text(1));
  }
  for (const std::string& alert : unsaved_[destination]) {
    if (std::ssize(batch.alerts) < most) {
      batch.alerts.push_back(alert);
      ++batch.from_memory;
    }
  }
  return batch;
}

void Queue::remove(const std::string& destination, const Batch& batch) try {
  std::vector<std::string>& unsaved = unsaved_[destination];
  unsaved.erase(unsaved.begin(), unsaved.begin() + static_cast<ptrdiff_t>(batch.from_memory));
  delivered_[destination] = batch.last_number;
  store_.run("DELETE FROM alerts WHERE destination = ? AND number <= ?", destination,
             batch.last_number);
} catch (const DatabaseError& error) {
  log_warning("delivered alerts may go out again after a restart: {}", error.what());
}

int64_t Queue::keep_only(const std::vector<std::string>& destinations) {
  const std::string others =
      " FROM alerts WHERE destination NOT IN (SELECT value FROM json_each(?))";
  const std::string list = Json(destinations).text();
  const int64_t count = [&] {
    Statement row = store_.query("SELECT count(*)" + others, list);
    return row.step() ? row.integer(0) : 0;
  }();
  if (count > 0) {
    store_.run("DELETE" + others, list);
  }
  return count;
}

}  // namespace sagitta::alerts
