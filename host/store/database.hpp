// SQLite connections, statements and transactions that clean up after themselves.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

#include "host/base/time.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace sagitta {

class DatabaseError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// One row cannot be made sense of; the rest of the store may be sound.
class DamagedRow : public DatabaseError {
 public:
  using DatabaseError::DatabaseError;
};

class Statement {
 public:
  Statement(sqlite3* connection, const char* sql);

  // Binds the parameters in order; text and bytes are copied.
  template <typename... Values>
  void bind(const Values&... values) {
    [[maybe_unused]] int index = 0;
    (bind_one(++index, values), ...);
  }

  // Whether there is another row.
  bool step();

  int64_t integer(int column) const;
  double real(int column) const;
  std::string text(int column) const;
  std::span<const std::byte> bytes(int column) const;
  Utc time(int column) const { return Utc(Duration(integer(column))); }

 private:
  void bind_one(int index, int64_t value);
  void bind_one(int index, double value);
  void bind_one(int index, std::string_view value);
  void bind_one(int index, std::span<const std::byte> value);
  void bind_one(int index, Utc value) {
    bind_one(index, int64_t{value.time_since_epoch().count()});
  }

  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
};

// For one thread at a time.
class Database {
 public:
  // An empty path gives a private database, which spills to a temporary file.
  explicit Database(const std::string& path);

  void run_script(const char* sql);
  bool is_in_transaction() const;

  template <typename... Values>
  Statement query(const char* sql, const Values&... values) {
    Statement statement(connection_.get(), sql);
    statement.bind(values...);
    return statement;
  }

  template <typename... Values>
  void run(const char* sql, const Values&... values) {
    query(sql, values...).step();
  }

 private:
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
};

// Rolls back unless it is committed. Transactions nest. The outermost takes the write lock at once,
// since one that had only read could not wait for it.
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
