// The data folder's private/: accounts, keys and settings, which only the owner can read.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "host/base/crypto/certificates.hpp"
#include "host/base/descriptor.hpp"

namespace sagitta {

class PrivateFolder {
 public:
  // The key and the certificate share a file, so that a power cut cannot leave them mismatched.
  static constexpr std::string_view kIdentityFile = "identity.pem";
  static constexpr std::string_view kCountersFile = "counters";
  static constexpr std::string_view kSealingKeyFile = "sealing.key";

  // Creates the folder if it does not exist.
  explicit PrivateFolder(const std::filesystem::path& data_folder);

  std::filesystem::path path_of(std::string_view name) const { return path_ / name; }

  // Each returns nothing if there is no such file. The first converts the text to UTF-8.
  std::optional<std::string> read(std::string_view name) const;
  std::optional<std::string> read_bytes(std::string_view name) const;

  // For a text that was written with_checksum(). Throws an InputError if that is wrong.
  std::optional<std::string> read_checked(std::string_view name) const;

  // The file is written whole or not at all, also across a power cut. Throws a std::system_error.
  void write(std::string_view name, std::string_view content) const;

  // Locks the folder against other threads and programs, for as long as the result lives.
  std::unique_ptr<Descriptor> lock() const;

  // The key that seals stored secrets. It is made on first use.
  std::string sealing_key() const;
  bool has_damaged_sealing_key() const;

  // The certificate and key that HTTPS presents, if there are any. Throws an InputError if their
  // file is damaged.
  std::optional<Identity> identity() const;
  void save_identity(const Identity& identity) const;

 private:
  std::filesystem::path path_;
};

}  // namespace sagitta
