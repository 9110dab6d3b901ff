#include "host/storage/store/deletion.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "host/storage/store/tables.hpp"

namespace sagitta {
namespace {

struct Sweep {
  const char* table;
  const char* condition;  // SQL, with the two times as ?1 and ?2
  int rows_at_once;
  bool has_ids = false;  // Whether filings and events refer to the table's rows by id
};

constexpr Sweep kIntervals{"intervals", "start BETWEEN ?1 AND ?2 AND end <= ?2", 500};
constexpr Sweep kRepeats{"repeated_intervals", kIntervals.condition, 500};
constexpr Sweep kShortTime{"short_time", kIntervals.condition, 4};
constexpr Sweep kEvents{"events", "start BETWEEN ?1 AND ?2 AND end <= ?2 AND NOT open", 100, true};
constexpr Sweep kWaveforms{"waveforms", "trigger_time BETWEEN ?1 AND ?2", 8, true};
// An event that began earlier keeps the waveform of its end.
constexpr Sweep kOrphans{
    "waveforms",
    "trigger_time BETWEEN ?1 AND ?2"
    " AND NOT EXISTS (SELECT 1 FROM events WHERE waveform_id = waveforms.id)"
    " AND trigger_time NOT IN (SELECT end FROM events WHERE start < ?1 AND end >= ?1)",
    8, true};

void remove_references(Database& store, const std::string& id) {
  store.run("DELETE FROM filings WHERE kind IN ('event', 'waveform') AND id = ?", id);
  store.run(tables::kEvents.update({{"waveform_id", "''"}}) + " WHERE waveform_id = ?", id);
}

void run_sweep(Database& store, const Sweep& sweep, Utc from, Utc to, int64_t& count) {
  const std::string sql = fmt::format(
      "DELETE FROM {0} WHERE rowid IN (SELECT rowid FROM {0} WHERE {1} LIMIT {2}) RETURNING {3}",
      sweep.table, sweep.condition, sweep.rows_at_once, sweep.has_ids ? "id" : "rowid");
  while (true) {
    Transaction transaction(store);
    std::vector<std::string> ids;
    for (Statement row = store.query(sql, from, to); row.step();) {
      ids.push_back(row.text(0));
    }
    if (sweep.has_ids) {
      std::ranges::for_each(ids, std::bind_front(remove_references, std::ref(store)));
    }
    store.run_script("PRAGMA incremental_vacuum(4096)");
    transaction.commit();
    count += std::ssize(ids);
    if (std::ssize(ids) < sweep.rows_at_once) {
      return;
    }
    let_others_write();
  }
}

}  // namespace

std::string DeletedResults::describe() const {
  return fmt::format("{} intervals, {} events and {} waveforms", intervals, events, waveforms);
}

void delete_results(Database& store, Utc from, Utc to, ResultKinds kinds, DeletedResults& deleted) {
  if (kinds.intervals) {
    run_sweep(store, kIntervals, from, to, deleted.intervals);
    run_sweep(store, kRepeats, from, to, deleted.intervals);
    int64_t blocks = 0;
    run_sweep(store, kShortTime, from, to, blocks);
    store.run("DELETE FROM filings WHERE kind IN ('10min', '2h') AND start >= ? AND end <= ?", from,
              to);
  }
  if (kinds.events) {
    run_sweep(store, kEvents, from, to, deleted.events);
  }
  if (kinds.events || kinds.waveforms) {
    run_sweep(store, kinds.waveforms ? kWaveforms : kOrphans, from, to, deleted.waveforms);
  }
}

double reusable_bytes(Database& store) {
  Statement row =
      store.query("SELECT freelist_count * page_size FROM pragma_freelist_count, pragma_page_size");
  return row.step() ? row.real(0) : 0;
}

}  // namespace sagitta
