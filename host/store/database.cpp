#include "host/store/database.hpp"

#include <fmt/core.h>
#include <sqlite3.h>

namespace sagitta {
namespace {

constexpr int kBusyTimeoutMs = 5000;

void check(int result, sqlite3* connection) {
  if (result != SQLITE_OK && result != SQLITE_ROW && result != SQLITE_DONE) {
    const std::string cause = sqlite3_errmsg(connection);
    const char* file = sqlite3_db_filename(connection, "main");
    throw DatabaseError(
        fmt::format("{}: {}", file != nullptr && *file != 0 ? file : "store", cause));
  }
}

void check(int result, sqlite3_stmt* statement) {
  check(result, sqlite3_db_handle(statement));
}

}  // namespace

Statement::Statement(sqlite3* connection, const char* sql) : statement_(nullptr, sqlite3_finalize) {
  sqlite3_stmt* prepared = nullptr;
  check(sqlite3_prepare_v2(connection, sql, -1, &prepared, nullptr), connection);
  statement_.reset(prepared);
}

bool Statement::step() {
  const int result = sqlite3_step(statement_.get());
  check(result, statement_.get());
  return result == SQLITE_ROW;
}

int64_t Statement::integer(int column) const {
  return sqlite3_column_int64(statement_.get(), column);
}

double Statement::real(int column) const {
  return sqlite3_column_double(statement_.get(), column);
}

std::string Statement::text(int column) const {
  const std::span<const std::byte> content = bytes(column);
  return {reinterpret_cast<const char*>(content.data()), content.size()};
}

std::span<const std::byte> Statement::bytes(int column) const {
  const auto* data = static_cast<const std::byte*>(sqlite3_column_blob(statement_.get(), column));
  return {data, static_cast<size_t>(sqlite3_column_bytes(statement_.get(), column))};
}

void Statement::bind_one(int index, int64_t value) {
  check(sqlite3_bind_int64(statement_.get(), index, value), statement_.get());
}

void Statement::bind_one(int index, double value) {
  check(sqlite3_bind_double(statement_.get(), index, value), statement_.get());
}

void Statement::bind_one(int index, std::string_view value) {
  const char* data = value.empty() ? "" : value.data();  // A null pointer would bind NULL
  check(sqlite3_bind_text64(statement_.get(), index, data, value.size(), SQLITE_TRANSIENT,
                            SQLITE_UTF8),
        statement_.get());
}

void Statement::bind_one(int index, std::span<const std::byte> value) {
  check(sqlite3_bind_blob64(statement_.get(), index, value.data(), value.size(), SQLITE_TRANSIENT),
        statement_.get());
}

Database::Database(const std::string& path) : connection_(nullptr, sqlite3_close_v2) {
  sqlite3* opened = nullptr;
  const int result = sqlite3_open(path.c_str(), &opened);
  connection_.reset(opened);
  if (result != SQLITE_OK) {
    throw DatabaseError(fmt::format("{}: {}", path, sqlite3_errstr(result)));
  }
  sqlite3_busy_timeout(opened, kBusyTimeoutMs);
}

void Database::run_script(const char* sql) {
  check(sqlite3_exec(connection_.get(), sql, nullptr, nullptr, nullptr), connection_.get());
}

bool Database::is_in_transaction() const {
  return sqlite3_get_autocommit(connection_.get()) == 0;
}

Transaction::Transaction(Database& database)
    : database_(database), is_nested_(database.is_in_transaction()) {
  database.run(is_nested_ ? "SAVEPOINT work" : "BEGIN IMMEDIATE");
}

Transaction::~Transaction() {
  if (!committed_) {
    try {
      database_.run_script(is_nested_ ? "ROLLBACK TO work; RELEASE work" : "ROLLBACK");
    } catch (const DatabaseError&) {  // NOLINT(bugprone-empty-catch)
      // After a full disk or an I/O error, SQLite has rolled back already.
    }
  }
}

void Transaction::commit() {
  database_.run(is_nested_ ? "RELEASE work" : "COMMIT");
  committed_ = true;
}

}  // namespace sagitta
