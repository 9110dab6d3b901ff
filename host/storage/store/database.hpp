// SQLite connections, statements and transactions that clean up after themselves.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "host/base/time.hpp"

struct sqlite3;
struct sqlite3_stmt;
struct sqlite3_blob;

namespace sagitta {

class DatabaseError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// One row cannot be decoded; the rest of the store may be intact.
class DamagedRow : public DatabaseError {
 public:
  using DatabaseError::DatabaseError;
};

// A row breaks a constraint, so trying it again is of no use.
class RefusedRow : public DatabaseError {
 public:
  using DatabaseError::DatabaseError;
};

// The file's structure is corrupt, or a row does not match its checksum.
class DamagedStore : public DatabaseError {
 public:
  explicit DamagedStore(const std::string& cause);
};

// Damage that was met by chance calls for a self-test. A DamagedStore counts as a report by itself.
void report_suspected_damage();
int damage_reports();

// For the time between the transactions of a long job. SQLite's lock has no queue: a writer that
// waits gets it only by finding it free.
void let_others_write();

using SqlValue = std::variant<std::monostate, int64_t, double, std::string, std::vector<std::byte>>;

class Statement {
 public:
  Statement(sqlite3* connection, const char* sql);

  // Binds the parameters in order; text and bytes are copied.
  template <typename... Values>
  void bind(const Values&... values) {
    [[maybe_unused]] int index = 0;
    (bind_one(++index, values), ...);
  }

  // Starts the statement over, with these parameters.
  void start_with(std::span<const SqlValue> values);

  // Moves to the next row, and returns whether there is one.
  bool step();

  bool is_null(int column) const;
  int64_t integer(int column) const;
  double real(int column) const;
  std::string text(int column) const;
  std::span<const std::byte> bytes(int column) const;
  Utc time(int column) const { return Utc(Duration(integer(column))); }

 private:
  void bind_one(int index, std::monostate null);
  void bind_one(int index, int64_t value);
  void bind_one(int index, double value);
  void bind_one(int index, std::string_view value);
  void bind_one(int index, std::span<const std::byte> value);
  void bind_one(int index, Utc value) {
    bind_one(index, int64_t{value.time_since_epoch().count()});
  }

  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
};

// Reads parts of the blobs in one column, without fetching the rest of them.
class BlobReader {
 public:
  BlobReader(sqlite3* connection, std::string_view table, const char* column)
      : connection_(connection), table_(table), column_(column) {}

  // Returns how many bytes were read, which is fewer than asked if the blob ends first.
  size_t read(int64_t row, size_t offset, std::span<std::byte> bytes);

 private:
  sqlite3* connection_;
  std::string table_;
  const char* column_;
  std::unique_ptr<sqlite3_blob, int (*)(sqlite3_blob*)> blob_{nullptr, nullptr};
};

// A connection to a database, for one thread at a time.
class Database {
 public:
  enum class Access : uint8_t { kReadWrite, kReadOnly };

  // An empty path gives a private database, which spills to a temporary file.
  explicit Database(const std::string& path, Access access = Access::kReadWrite);

  // Once `stop` is requested, a long-running statement throws.
  void stop_with(const std::stop_token& stop);

  // Replaces all that this database holds.
  void copy_from(Database& original);

  void run_script(const char* sql);
  bool is_in_transaction() const;

  // Reads through SQLite's own descriptor, since closing another would drop this process's locks.
  void read_main_file(uint64_t offset, std::span<char> buffer);

  BlobReader blobs(std::string_view table, const char* column) {
    return {connection_.get(), table, column};
  }

  template <typename... Values>
  Statement query(const std::string& sql, const Values&... values) {
    Statement statement(connection_.get(), sql.c_str());
    statement.bind(values...);
    return statement;
  }

  template <typename... Values>
  void run(const std::string& sql, const Values&... values) {
    query(sql, values...).step();
  }

 private:
  std::unique_ptr<std::stop_token> stop_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
};

// A transaction rolls back unless it is committed. Transactions nest. The outermost takes the write
// lock at once, since SQLite does not let a transaction that has already read wait for that lock.
class Transaction {
 public:
  explicit Transaction(Database& database);
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  void commit();

 private:
  Database& database_;
  bool is_nested_;
  bool committed_ = false;
};

}  // namespace sagitta
