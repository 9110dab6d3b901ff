#include "host/storage/query/file_history.hpp"

#include <algorithm>
#include <map>

#include "host/base/input_error.hpp"
#include "host/storage/store/filings.hpp"
#include "host/storage/store/public_files.hpp"
#include "host/storage/store/setups.hpp"
#include "host/storage/store/tables.hpp"

namespace sagitta {
namespace {

constexpr size_t kMostFilesInHistory = 10000;

using FilesByName = std::map<std::string, FileRecord>;

FileRecord& add_file(FilesByName& files, const std::string& name) {
  if (files.size() >= kMostFilesInHistory) {
    throw InputError("that time has more than {} files; ask for a shorter one",
                     kMostFilesInHistory);
  }
  return files.emplace(name, FileRecord{name}).first->second;
}

FilesByName files_in_store(Database& store, Utc from, Utc to) {
  Statement row =
      store.query(tables::kFiles.select("number, setup, start, closed, pushed, deleted") +
                      " WHERE state = 'published' AND start < ?2 AND (closed > ?1 OR start >= ?1)",
                  from, to);
  const auto time_in = [&row](int column) {
    return row.is_null(column) ? std::nullopt : std::optional(row.time(column));
  };
  std::map<int64_t, std::string> stations;  // By setup
  FilesByName files;
  while (row.step()) {
    const ClosedFile closed{row.integer(0), row.integer(1), row.time(2), row.time(3), true};
    if (!stations.contains(closed.setup)) {
      stations[closed.setup] = load_setup(store, closed.setup).config.name;
    }
    FileRecord& file = add_file(files, file_name_of(closed, stations[closed.setup]));
    file.start = closed.start;
    file.end = std::max(closed.start, closed.closed);
    file.pushed = time_in(4);
    file.deleted = time_in(5);
  }
  return files;
}

}  // namespace

std::vector<FileRecord> file_history(const DataFolder& folder, Database& store, Utc from, Utc to) {
  FilesByName files = files_in_store(store, from, to);
  const auto entries = PublicFiles(folder.path()).list(kRecordsFolder);
  for (const PublicFiles::Entry& entry : entries.value_or(std::vector<PublicFiles::Entry>())) {
    const std::optional<Utc> start = time_in_name(entry.name);
    if (const auto known = files.find(entry.name); known != files.end()) {
      known->second.bytes = entry.bytes;
    } else if (!entry.is_folder() && (!start || (*start >= from && *start < to))) {
      add_file(files, entry.name) = {.name = entry.name, .start = start, .bytes = entry.bytes};
    }
  }
  std::vector<FileRecord> history;
  history.reserve(files.size());
  for (auto& [name, file] : files) {
    history.push_back(std::move(file));
  }
  std::ranges::sort(history, {},
                    [](const FileRecord& file) { return std::tie(file.start, file.name); });
  return history;
}

}  // namespace sagitta
