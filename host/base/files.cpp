#include "host/base/files.hpp"

#include <fcntl.h>

#include <cerrno>
#include <iterator>
#include <system_error>

#include "host/base/descriptor.hpp"
#include "host/base/encoding.hpp"
#include "host/base/input_error.hpp"

namespace sagitta {

std::ifstream open_input(const std::filesystem::path& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) {
    throw InputError("{}: {}", path.string(), error ? error.message() : "not a regular file");
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw InputError("{}: {}", path.string(), std::generic_category().message(errno));
  }
  return file;
}

std::string read_text_file(const std::filesystem::path& path, size_t most_bytes) {
  std::ifstream file = open_input(path);
  if (std::filesystem::file_size(path) > most_bytes) {
    throw InputError("{}: larger than the limit of {} MiB", path.string(), most_bytes >> 20);
  }
  return to_utf8(std::string(std::istreambuf_iterator<char>(file), {}));
}

void make_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) {
    throw InputError("{}: cannot be used as a folder: {}", folder.string(), error.message());
  }
}

void sync_to_disk(const std::filesystem::path& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file.is_open() || fsync(file.get()) != 0) {
    throw InputError("{}: cannot be written: {}", path.string(),
                     std::generic_category().message(errno));
  }
}

void write_file(const std::filesystem::path& path,
                const std::function<void(std::ostream&)>& write) {
  const std::filesystem::path unfinished = path.string() + ".part";
  try {
    std::ofstream file(unfinished, std::ios::binary);
    if (file) {
      write(file);
      file.close();
    }
    if (!file) {
      throw InputError("{}: cannot be written: {}", path.string(),
                       std::generic_category().message(errno));
    }
    std::filesystem::rename(unfinished, path);
  } catch (...) {
    std::error_code ignored;
    std::filesystem::remove(unfinished, ignored);
    throw;
  }
}

}  // namespace sagitta
