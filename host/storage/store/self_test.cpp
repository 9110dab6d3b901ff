#include "host/storage/store/self_test.hpp"

#include <fmt/core.h>

#include "host/storage/store/tables.hpp"

namespace sagitta {
namespace {

bool has_rowids(Database& store, const Table& table) {
  return store.query("SELECT 1 FROM pragma_table_list(?) WHERE NOT wr", table.name).step();
}

void add_in_batches(Database& store, const Table& table) {
  constexpr int kRowsAtOnce = 100;
  const std::string sql = fmt::format(
      "{0} WHERE rowid IN (SELECT rowid FROM {1} WHERE rowid > ? AND checksum IS NULL"
      " ORDER BY rowid LIMIT {2}) RETURNING rowid",
      table.update({}), table.name, kRowsAtOnce);
  for (int64_t last = INT64_MIN, rows = kRowsAtOnce; rows == kRowsAtOnce; let_others_write()) {
    Statement row = store.query(sql, last);
    for (rows = 0; row.step(); ++rows) {
      last = std::max(last, row.integer(0));
    }
  }
}

}  // namespace

SelfTest test_store(Database& store) try {
  Statement structure = store.query("PRAGMA integrity_check(1)");
  if (const std::string finding = structure.step() ? structure.text(0) : "ok"; finding != "ok") {
    return {finding.substr(finding.rfind('\n') + 1)};
  }
  structure.step();  // Ends its transaction
  SelfTest result;
  for (const Table& table : tables::kAll) {
    Statement counts = store.query(fmt::format(
        "SELECT sum({}) - count(checksum) FROM {} NOT INDEXED", table.verified(), table.name));
    result.lacks_checksums |= counts.step() && counts.integer(0) > 0;
  }
  return result;
} catch (const DamagedStore& damage) {
  return {damage.what()};
}

void add_missing_checksums(Database& store) {
  for (const Table& table : tables::kAll) {
    if (has_rowids(store, table)) {
      add_in_batches(store, table);
    } else {
      store.run(table.update({}) + " WHERE checksum IS NULL");
    }
  }
}

}  // namespace sagitta
