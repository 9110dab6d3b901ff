#include "host/storage/private/private_folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <system_error>

#include "host/base/checksum.hpp"
#include "host/base/crypto/crypto.hpp"
#include "host/base/files.hpp"
#include "host/base/input_error.hpp"

namespace sagitta {
namespace {

namespace fs = std::filesystem;

constexpr size_t kLargestFile = size_t{4} << 20;

void require(bool succeeded, const fs::path& path) {
  if (!succeeded) {
    throw std::system_error(errno, std::generic_category(), path.string());
  }
}

}  // namespace

PrivateFolder::PrivateFolder(const fs::path& data_folder) : path_(data_folder / "private") {
  if (mkdir(path_.c_str(), S_IRWXU) == 0) {
    give_to_owner_of_parent(path_);
  } else {
    require(errno == EEXIST, path_);
  }
}

std::optional<std::string> PrivateFolder::read(std::string_view name) const {
  return fs::exists(path_ / name) ? std::optional(read_text_file(path_ / name, kLargestFile))
                                  : std::nullopt;
}

std::optional<std::string> PrivateFolder::read_bytes(std::string_view name) const {
  return fs::exists(path_ / name) ? std::optional(read_binary_file(path_ / name, kLargestFile))
                                  : std::nullopt;
}

std::optional<std::string> PrivateFolder::read_checked(std::string_view name) const {
  std::optional<std::string> text = read(name);
  if (text && fails_its_checksum(*text)) {
    throw InputError("{} is not as it was written", (path_ / name).string());
  }
  return text;
}

void PrivateFolder::write(std::string_view name, std::string_view content) const {
  write_durably(path_ / name, content);
}

std::unique_ptr<Descriptor> PrivateFolder::lock() const {
  auto folder = std::make_unique<Descriptor>(open(path_.c_str(), O_RDONLY | O_CLOEXEC));
  require(folder->is_open() && flock(folder->get(), LOCK_EX) == 0, path_);
  return folder;
}

std::string PrivateFolder::sealing_key() const {
  const auto held = lock();
  std::string key = from_base64(read(kSealingKeyFile).value_or("")).value_or("");
  if (key.size() != kSealingKeyBytes) {
    key = random_bytes(kSealingKeyBytes);
    write(kSealingKeyFile, to_base64(key));
  }
  return key;
}

bool PrivateFolder::has_damaged_sealing_key() const {
  const std::optional<std::string> text = read(kSealingKeyFile);
  return text && from_base64(*text).value_or("").size() != kSealingKeyBytes;
}

std::optional<Identity> PrivateFolder::identity() const {
  const std::optional<std::string> text = read_checked(kIdentityFile);
  if (!text) {
    return std::nullopt;
  }
  const size_t end_of_key = std::min(text->find("-----BEGIN CERTIFICATE"), text->size());
  Identity found{text->substr(end_of_key), text->substr(0, end_of_key)};
  check_identity(found);
  return found;
}

void PrivateFolder::save_identity(const Identity& identity) const {
  // The key's text often holds the certificate too, so only the key's own block is taken.
  const size_t start = identity.key.rfind("-----BEGIN", identity.key.find("PRIVATE KEY-----"));
  const std::string key =
      identity.key.substr(start, identity.key.find("-----BEGIN", start + 1) - start);
  write(kIdentityFile, with_checksum(key + "\n" + identity.certificate));
}

}  // namespace sagitta
