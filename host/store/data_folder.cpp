#include "host/store/data_folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "host/base/input_error.hpp"
#include "host/store/schema.hpp"

namespace sagitta {
namespace {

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

}  // namespace

DataFolder::DataFolder(const std::filesystem::path& path) : path_(path), lock_(lock_folder(path)) {}

DataFolder::~DataFolder() {
  close(lock_);
}

double DataFolder::share_used(std::optional<double> quota) const {
  namespace fs = std::filesystem;
  std::error_code error;
  double used = 0;
  for (fs::recursive_directory_iterator
           entry(path_, fs::directory_options::skip_permission_denied, error),
       end;
       !error && entry != end; entry.increment(error)) {
    std::error_code vanished;
    const uintmax_t size = entry->is_regular_file(vanished) ? entry->file_size(vanished) : 0;
    used += vanished ? 0 : static_cast<double>(size);
  }
  const double room = used + static_cast<double>(fs::space(path_, error).available);
  return used / std::max(1.0, std::min(room, quota.value_or(room)));
}

Database DataFolder::connect() const {
  // Absolute, so that SQLite cannot take the name for a URI.
  return open_store(std::filesystem::absolute(path_ / "sagitta.sqlite").string());
}

}  // namespace sagitta
