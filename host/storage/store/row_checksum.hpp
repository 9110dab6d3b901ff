// SQLite notices damage to its own structure, and not a changed byte within a value. Each row
// therefore carries a CRC-32 of its table's name and its values.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

struct sqlite3;

namespace sagitta {

class RowChecksum {
 public:
  // A row of intervals has a checksum for each chunk of its floats, so that a query for one
  // variable need not read the others.
  static constexpr size_t kChunkBytes = 1024;

  void add_null() { add_field('0', {}); }
  void add(int64_t number);
  void add(double number);  // A whole number counts as an integer, as which SQLite may store it
  void add(std::span<const std::byte> bytes) { add_field('b', bytes); }
  void add(std::string_view text) { add(std::as_bytes(std::span(text))); }

  uint32_t value() const { return crc_; }

  // The checksum of the values so far, followed by this chunk.
  uint32_t with_chunk(std::span<const std::byte> chunk) const;

 private:
  void add_field(char kind, std::span<const std::byte> bytes);

  uint32_t crc_ = 0;
};

// The cause that is given for a row whose checksum is wrong.
std::string changed_value_in(std::string_view table);

// Gives a connection these functions of SQL:
//   checksum_of(table, value...)             An integer.
//   chunk_checksums_of(table, value..., blob)  A blob of a little-endian CRC for each chunk.
//   verified(table, stored, computed)        1, or the error SQLITE_CORRUPT. A row of an earlier
//                                            format has no checksum yet, and passes.
void define_checksum_functions(sqlite3* connection);

}  // namespace sagitta
