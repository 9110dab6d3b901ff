#include "host/storage/store/data_folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "host/base/descriptor.hpp"
#include "host/base/files.hpp"
#include "host/base/input_error.hpp"
#include "host/base/system_clock.hpp"
#include "host/storage/store/schema.hpp"
#include "host/storage/store/store_mark.hpp"

namespace sagitta {
namespace {

namespace fs = std::filesystem;

constexpr const char* kReserve = "reserve";
constexpr size_t kReserveBytes = 256 << 10;

int lock_folder(const std::filesystem::path& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  const int folder = error ? -1 : open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) {
    const std::string cause = error ? error.message() : std::generic_category().message(errno);
    throw InputError("{}: cannot be used as the data folder: {}", path.string(), cause);
  }
  if (flock(folder, LOCK_EX | LOCK_NB) != 0) {
    close(folder);
    throw InputError("{}: another Sagitta is using this data folder", path.string());
  }
  return folder;
}

double allocated_bytes(const fs::path& path) {
  struct stat status{};
  return stat(path.c_str(), &status) == 0 ? 512.0 * static_cast<double>(status.st_blocks) : 0;
}

}  // namespace

DataFolder::DataFolder(const std::filesystem::path& path) : path_(path), lock_(lock_folder(path)) {}

DataFolder::~DataFolder() {
  close(lock_);
}

DataFolder::Usage DataFolder::usage(std::optional<double> quota, double reusable,
                                    double sample_bytes) const {
  std::error_code error;
  double used = 0;
  bool is_in_restore = false;
  for (fs::recursive_directory_iterator
           entry(path_, fs::directory_options::skip_permission_denied, error),
       end;
       !error && entry != end; entry.increment(error)) {
    if (entry->path() == samples_in(path_) || entry->path() == backlog_in(path_)) {
      entry.disable_recursion_pending();
      continue;
    }
    if (entry.depth() == 0) {
      is_in_restore = entry->path() == restore_in(path_);
    }
    std::error_code vanished;
    const uintmax_t size = entry->is_regular_file(vanished) ? entry->file_size(vanished) : 0;
    double bytes = vanished ? 0 : static_cast<double>(size);
    if (entry->path().parent_path() == folder_of_damaged()) {
      bytes = std::min(bytes, allocated_bytes(entry->path()));  // A rescue frees what it has copied
    }
    used += bytes;
    reusable += is_in_restore ? bytes : 0;
  }
  const double room = used + sample_bytes + static_cast<double>(fs::space(path_, error).available);
  return {std::max(0.0, used - reusable), std::max(1.0, std::min(room, quota.value_or(room)))};
}

// The write-ahead log moves first: left behind, it would be taken for the next store's log.
fs::path DataFolder::set_store_aside() const {
  make_folder_for_owner(folder_of_damaged());
  fs::path aside;
  for (Utc time = wall_clock(); aside.empty() || fs::exists(aside);
       time += std::chrono::seconds(1)) {
    aside = fs::absolute(folder_of_damaged() / (format_compact(time) + ".sqlite"));
  }
  fs::remove(path_ / kStoreMarkFile);
  for (const char* suffix : {"-wal", "-shm", ""}) {
    if (const fs::path file = store_in(path_) += suffix; fs::exists(file)) {
      fs::rename(file, fs::path(aside) += suffix);
    }
  }
  return aside;
}

// The file gets its name once it is whole, or a power cut would leave it looking damaged.
void DataFolder::keep_reserve() const {
  std::error_code error;
  if (fs::exists(path_ / kReserve, error)) {
    return;
  }
  const fs::path fresh = path_ / (kReserve + std::string(".new"));
  const Descriptor file(open(fresh.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR));
  if (posix_fallocate(file.get(), 0, kReserveBytes) == 0 && fsync(file.get()) == 0) {
    fs::rename(fresh, path_ / kReserve, error);
  }
  fs::remove(fresh, error);
}

bool DataFolder::has_damaged_reserve() const {
  std::ifstream file(path_ / kReserve, std::ios::binary);
  std::string content(kReserveBytes + 1, '\0');
  file.read(content.data(), std::ssize(content));
  return file.is_open() &&
         (file.gcount() != kReserveBytes || content.find_first_not_of('\0') != std::string::npos);
}

void DataFolder::release_reserve() const {
  std::error_code absent;
  fs::remove(path_ / kReserve, absent);
}

// The path is absolute, so that SQLite cannot take it for a URI.
fs::path DataFolder::store_in(const fs::path& folder) {
  return fs::absolute(folder / kStoreFile);
}

void DataFolder::require_store_in(const fs::path& folder) {
  if (!fs::exists(store_in(folder))) {
    throw InputError("{}: no instrument has run in this folder; give its --data", folder.string());
  }
}

Database DataFolder::connect() const {
  return open_store(store_in(path_).string());
}

}  // namespace sagitta
