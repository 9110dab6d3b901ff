#include "host/storage/store/store_mark.hpp"

#include <fcntl.h>

#include <fstream>

#include "host/base/checksum.hpp"
#include "host/base/descriptor.hpp"

namespace sagitta {
namespace {

// The file's content, little-endian.
struct Mark {
  // The logbook's last number, and the sum of the highest rowids of intervals and events. The sum
  // falls only by a deletion, which the logbook records.
  std::array<int64_t, 2> position;
  uint64_t checksum;

  uint32_t right_checksum() const { return crc32_of(std::as_bytes(std::span(position))); }
};

Mark mark_of(Database& store) {
  Statement row = store.query(
      "SELECT (SELECT max(number) FROM logbook),"
      " coalesce((SELECT max(rowid) FROM intervals), 0)"
      " + coalesce((SELECT max(rowid) FROM events), 0)");
  row.step();
  Mark mark{{row.integer(0), row.integer(1)}, 0};
  mark.checksum = mark.right_checksum();
  return mark;
}

}  // namespace

void write_store_mark(Database& store, const std::filesystem::path& data_folder) {
  const Mark mark = mark_of(store);
  const std::filesystem::path path = data_folder / kStoreMarkFile;
  std::error_code absent;
  const bool is_new = std::filesystem::file_size(path, absent) != sizeof mark;
  const Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | (is_new ? O_TRUNC : 0),
                             S_IRUSR | S_IWUSR | S_IRGRP));
  // Neither a full disk nor a power cut may leave an empty mark, which would pass for damage.
  if (pwrite(file.get(), &mark, sizeof mark, 0) != sizeof mark ||
      (is_new && fsync(file.get()) != 0)) {
    std::filesystem::remove(path, absent);
  }
}

MarkFinding compare_with_mark(Database& store, const std::filesystem::path& data_folder) {
  std::ifstream file(data_folder / kStoreMarkFile, std::ios::binary);
  if (!file.is_open()) {
    return MarkFinding::kNoMark;
  }
  Mark mark{};
  if (!file.read(reinterpret_cast<char*>(&mark), sizeof mark) ||
      mark.checksum != mark.right_checksum()) {
    return MarkFinding::kMarkIsDamaged;
  }
  return mark_of(store).position < mark.position ? MarkFinding::kStoreIsBehind
                                                 : MarkFinding::kStoreIsUpToDate;
}

}  // namespace sagitta
