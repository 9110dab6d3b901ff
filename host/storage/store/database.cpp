#include "host/storage/store/database.hpp"

#include <fmt/core.h>
#include <sqlite3.h>

#include <algorithm>
#include <atomic>
#include <thread>

#include "host/storage/store/row_checksum.hpp"

namespace sagitta {
namespace {

constexpr int kBusyTimeoutMs = 5000;

std::atomic<int> reports_of_damage = 0;

void check(int result, sqlite3* connection) {
  if (result != SQLITE_OK && result != SQLITE_ROW && result != SQLITE_DONE) {
    const std::string cause = sqlite3_errmsg(connection);
    const char* file = sqlite3_db_filename(connection, "main");
    const std::string message =
        fmt::format("{}: {}", file != nullptr && *file != 0 ? file : "store", cause);
    if (result == SQLITE_CORRUPT || result == SQLITE_NOTADB) {
      throw DamagedStore(message);
    }
    if (result == SQLITE_CONSTRAINT || result == SQLITE_MISMATCH) {
      throw RefusedRow(message);
    }
    throw DatabaseError(message);
  }
}

void check(int result, sqlite3_stmt* statement) {
  check(result, sqlite3_db_handle(statement));
}

}  // namespace

DamagedStore::DamagedStore(const std::string& cause) : DatabaseError(cause) {
  report_suspected_damage();
}

void report_suspected_damage() {
  ++reports_of_damage;
}

int damage_reports() {
  return reports_of_damage;
}

void let_others_write() {
  std::this_thread::sleep_for(std::chrono::milliseconds(10));
}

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

void Statement::start_with(std::span<const SqlValue> values) {
  sqlite3_reset(statement_.get());
  int index = 0;
  for (const SqlValue& value : values) {
    std::visit([&](const auto& held) { bind_one(++index, held); }, value);
  }
}

bool Statement::is_null(int column) const {
  return sqlite3_column_type(statement_.get(), column) == SQLITE_NULL;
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

void Statement::bind_one(int index, std::monostate /*null*/) {
  check(sqlite3_bind_null(statement_.get(), index), statement_.get());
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
  const void* data = value.empty() ? "" : static_cast<const void*>(value.data());
  check(sqlite3_bind_blob64(statement_.get(), index, data, value.size(), SQLITE_TRANSIENT),
        statement_.get());
}

size_t BlobReader::read(int64_t row, size_t offset, std::span<std::byte> bytes) {
  if (blob_ == nullptr) {
    sqlite3_blob* opened = nullptr;
    check(sqlite3_blob_open(connection_, "main", table_.c_str(), column_, row, 0, &opened),
          connection_);
    blob_ = {opened, sqlite3_blob_close};
  } else {
    check(sqlite3_blob_reopen(blob_.get(), row), connection_);
  }
  const auto size = static_cast<size_t>(sqlite3_blob_bytes(blob_.get()));
  const size_t count = std::min(bytes.size(), size - std::min(size, offset));
  if (count > 0) {
    check(sqlite3_blob_read(blob_.get(), bytes.data(), static_cast<int>(count),
                            static_cast<int>(offset)),
          connection_);
  }
  return count;
}

Database::Database(const std::string& path, Access access)
    : connection_(nullptr, sqlite3_close_v2) {
  sqlite3* opened = nullptr;
  const int flags = access == Access::kReadOnly ? SQLITE_OPEN_READONLY
                                                : SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
  const int result = sqlite3_open_v2(path.c_str(), &opened, flags, nullptr);
  connection_.reset(opened);
  if (result != SQLITE_OK) {
    throw DatabaseError(fmt::format("{}: {}", path, sqlite3_errstr(result)));
  }
  sqlite3_busy_timeout(opened, kBusyTimeoutMs);
  define_checksum_functions(opened);
}

void Database::stop_with(const std::stop_token& stop) {
  constexpr int kStepsBetweenChecks = 1000;
  const auto is_stopped = [](void* token) {
    return static_cast<std::stop_token*>(token)->stop_requested() ? 1 : 0;
  };
  stop_ = std::make_unique<std::stop_token>(stop);
  sqlite3_progress_handler(connection_.get(), kStepsBetweenChecks, is_stopped, stop_.get());
}

void Database::copy_from(Database& original) {
  sqlite3* own = connection_.get();
  sqlite3_backup* copying = sqlite3_backup_init(own, "main", original.connection_.get(), "main");
  if (copying == nullptr) {
    throw DatabaseError(fmt::format("store: {}", sqlite3_errmsg(own)));
  }
  constexpr int kAllPages = -1;
  const int copied = sqlite3_backup_step(copying, kAllPages);
  check(sqlite3_backup_finish(copying), own);
  check(copied, own);
}

void Database::run_script(const char* sql) {
  check(sqlite3_exec(connection_.get(), sql, nullptr, nullptr, nullptr), connection_.get());
}

bool Database::is_in_transaction() const {
  return sqlite3_get_autocommit(connection_.get()) == 0;
}

void Database::read_main_file(uint64_t offset, std::span<char> buffer) {
  sqlite3_file* file = nullptr;
  int result = sqlite3_file_control(connection_.get(), "main", SQLITE_FCNTL_FILE_POINTER,
                                    static_cast<void*>(&file));
  if (result == SQLITE_OK) {
    result = file->pMethods->xRead(file, buffer.data(), static_cast<int>(buffer.size()),
                                   static_cast<sqlite3_int64>(offset));
  }
  if (result != SQLITE_OK) {
    throw DatabaseError(fmt::format("the store cannot be read: {}", sqlite3_errstr(result)));
  }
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
