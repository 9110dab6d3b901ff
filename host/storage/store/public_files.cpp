#include "host/storage/store/public_files.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <sys/stat.h>

#include <algorithm>
#include <system_error>

#include "host/base/input_error.hpp"
#include "host/base/text.hpp"

namespace sagitta {
namespace {

namespace fs = std::filesystem;

constexpr size_t kLongestPath = 1024;
constexpr size_t kLongestFilter = 255;

bool is_plain_file(const struct stat& status) {
  return S_ISREG(status.st_mode) && status.st_nlink == 1;
}

std::unique_ptr<Descriptor> open_in(const Descriptor& folder, const fs::path& name, int flags) {
  return std::make_unique<Descriptor>(
      openat(folder.get(), name.c_str(), flags | O_RDONLY | O_NOFOLLOW | O_CLOEXEC | O_NONBLOCK));
}

std::vector<PublicFiles::Entry> entries_of(const Descriptor& folder) {
  const std::unique_ptr<DIR, int (*)(DIR*)> names(
      fdopendir(fcntl(folder.get(), F_DUPFD_CLOEXEC, 0)), closedir);
  if (names == nullptr) {
    throw std::system_error(errno, std::generic_category(), "a folder cannot be listed");
  }
  std::vector<PublicFiles::Entry> entries;
  while (const dirent* found = readdir(names.get())) {
    const std::string name = found->d_name;
    struct stat status{};
    if (name == "." || name == ".." ||
        fstatat(folder.get(), name.c_str(), &status, AT_SYMLINK_NOFOLLOW) != 0) {
      continue;
    }
    if (S_ISDIR(status.st_mode)) {
      entries.push_back({name + '/'});
    } else if (is_plain_file(status)) {
      entries.push_back({name, static_cast<uint64_t>(status.st_size)});
    }
  }
  return entries;
}

TextSource pieces_of(std::shared_ptr<Descriptor> file, uint64_t bytes) {
  return [file = std::move(file), left = bytes](std::string& out) mutable {
    std::array<char, 1 << 14> piece{};
    const ssize_t count = read(file->get(), piece.data(), std::min<uint64_t>(piece.size(), left));
    if (count < 0 || (count == 0 && left > 0)) {
      throw std::runtime_error("the file cannot be read to its end");
    }
    out.append(piece.data(), count);
    left -= count;
    return left > 0;
  };
}

}  // namespace

fs::path PublicFiles::plain_path(const std::string& path) {
  if (path.size() > kLongestPath || path != printable(path)) {
    throw InputError("{} is no path", quote(path));
  }
  fs::path plain;
  for (const fs::path& part : fs::path(path).relative_path()) {
    if (part == "..") {
      throw InputError(R"({}: a path cannot have "..")", quote(path));
    }
    if (!part.empty() && part != ".") {
      plain /= part;
    }
  }
  return plain;
}

std::unique_ptr<Descriptor> PublicFiles::open_folder(const fs::path& folder) const {
  if (folder.empty() || *folder.begin() != kRecordsFolder) {
    return std::make_unique<Descriptor>(-1);
  }
  auto opened = std::make_unique<Descriptor>(::open(root_.c_str(), O_RDONLY | O_CLOEXEC));
  for (const fs::path& part : folder) {
    opened = open_in(*opened, part, O_DIRECTORY);
  }
  return opened;
}

std::optional<std::vector<PublicFiles::Entry>> PublicFiles::list(const std::string& folder,
                                                                 const std::string& filter) const {
  if (filter.size() > kLongestFilter || filter.find('/') != std::string::npos ||
      filter != printable(filter)) {
    throw InputError("a filter is for the names in one folder, such as *.pqd; found {}",
                     quote(filter));
  }
  const fs::path path = plain_path(folder);
  const std::unique_ptr<Descriptor> opened = open_folder(path);
  std::vector<Entry> entries;
  if (path.empty()) {
    entries.push_back({std::string(kRecordsFolder) + '/'});
  } else if (opened->is_open()) {
    entries = entries_of(*opened);
  } else if (path != kRecordsFolder) {  // rec/ is listed as empty until its first file makes it
    return std::nullopt;
  }
  std::erase_if(entries, [&](const Entry& entry) {
    return fnmatch(filter.c_str(), entry.name.substr(0, entry.name.find('/')).c_str(), 0) != 0;
  });
  std::ranges::sort(entries, {}, &Entry::name);
  return entries;
}

std::unique_ptr<Descriptor> PublicFiles::open(const std::string& path) const {
  const fs::path plain = plain_path(path);
  std::unique_ptr<Descriptor> file =
      open_in(*open_folder(plain.parent_path()), plain.filename(), 0);
  struct stat status{};
  return fstat(file->get(), &status) == 0 && is_plain_file(status) ? std::move(file) : nullptr;
}

std::optional<PublicFiles::Content> PublicFiles::read(const std::string& path) const {
  std::unique_ptr<Descriptor> file = open(path);
  struct stat status{};
  if (file == nullptr || fstat(file->get(), &status) != 0) {
    return std::nullopt;
  }
  const auto bytes = static_cast<uint64_t>(status.st_size);
  return Content{bytes, pieces_of(std::move(file), bytes)};
}

bool PublicFiles::remove(const std::string& path) const {
  if (open(path) == nullptr) {
    return false;
  }
  const fs::path plain = plain_path(path);
  const bool is_removed =
      unlinkat(open_folder(plain.parent_path())->get(), plain.filename().c_str(), 0) == 0;
  if (!is_removed && errno != ENOENT) {
    throw std::system_error(errno, std::generic_category(), plain.string());
  }
  return is_removed;
}

std::optional<Utc> time_in_name(const std::string& name) {
  constexpr size_t kStampLength = 16;
  const size_t end = name.rfind('Z') + 1;
  return end >= kStampLength ? parse_iso_time(name.substr(end - kStampLength, kStampLength))
                             : std::nullopt;
}

}  // namespace sagitta
