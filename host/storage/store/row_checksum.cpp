#include "host/storage/store/row_checksum.hpp"

#include <fmt/core.h>
#include <sqlite3.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "host/base/checksum.hpp"

namespace sagitta {
namespace {

std::span<const std::byte> bytes_in(sqlite3_value* value) {
  const auto* data = static_cast<const std::byte*>(sqlite3_value_blob(value));
  return {data, static_cast<size_t>(sqlite3_value_bytes(value))};
}

RowChecksum checksum_over(std::span<sqlite3_value*> values) {
  RowChecksum checksum;
  for (sqlite3_value* value : values) {
    switch (sqlite3_value_type(value)) {
      case SQLITE_NULL:
        checksum.add_null();
        break;
      case SQLITE_INTEGER:
        checksum.add(int64_t{sqlite3_value_int64(value)});
        break;
      case SQLITE_FLOAT:
        checksum.add(sqlite3_value_double(value));
        break;
      default:
        checksum.add(bytes_in(value));
    }
  }
  return checksum;
}

void sql_checksum_of(sqlite3_context* call, int count, sqlite3_value** values) {
  sqlite3_result_int64(call, checksum_over({values, static_cast<size_t>(count)}).value());
}

void sql_chunk_checksums_of(sqlite3_context* call, int count, sqlite3_value** values) {
  const RowChecksum head = checksum_over({values, static_cast<size_t>(count - 1)});
  std::span<const std::byte> rest = bytes_in(values[count - 1]);
  std::vector<uint32_t> checksums;
  do {
    const size_t length = std::min(rest.size(), RowChecksum::kChunkBytes);
    checksums.push_back(head.with_chunk(rest.first(length)));
    rest = rest.subspan(length);
  } while (!rest.empty());
  sqlite3_result_blob64(call, checksums.data(), checksums.size() * sizeof(uint32_t),
                        SQLITE_TRANSIENT);
}

void sql_verified(sqlite3_context* call, int /*count*/, sqlite3_value** values) {
  if (sqlite3_value_type(values[1]) == SQLITE_NULL ||
      std::ranges::equal(bytes_in(values[1]), bytes_in(values[2]))) {
    sqlite3_result_int(call, 1);
    return;
  }
  const std::string cause =
      changed_value_in(reinterpret_cast<const char*>(sqlite3_value_text(values[0])));
  sqlite3_result_error(call, cause.c_str(), -1);
  sqlite3_result_error_code(call, SQLITE_CORRUPT);
}

}  // namespace

void RowChecksum::add_field(char kind, std::span<const std::byte> bytes) {
  const std::array<uint32_t, 2> head{static_cast<uint32_t>(kind),
                                     static_cast<uint32_t>(bytes.size())};
  crc_ = crc32_of(bytes, crc32_of(std::as_bytes(std::span(head)), crc_));
}

void RowChecksum::add(int64_t number) {
  add_field('i', std::as_bytes(std::span(&number, 1)));
}

void RowChecksum::add(double number) {
  if (number == std::trunc(number) && std::abs(number) < 0x1p63) {
    add(static_cast<int64_t>(number));
  } else {
    add_field('r', std::as_bytes(std::span(&number, 1)));
  }
}

uint32_t RowChecksum::with_chunk(std::span<const std::byte> chunk) const {
  return crc32_of(chunk, crc_);
}

std::string changed_value_in(std::string_view table) {
  return fmt::format("a value in the table {} is not what was stored", table);
}

void define_checksum_functions(sqlite3* connection) {
  const auto define = [connection](const char* name, int arguments, auto function) {
    sqlite3_create_function(connection, name, arguments, SQLITE_UTF8 | SQLITE_DIRECTONLY, nullptr,
                            function, nullptr, nullptr);
  };
  define("checksum_of", -1, sql_checksum_of);
  define("chunk_checksums_of", -1, sql_chunk_checksums_of);
  define("verified", 3, sql_verified);
}

}  // namespace sagitta
