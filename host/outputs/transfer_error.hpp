#pragma once

#include <stdexcept>
#include <string>

#include "host/base/crypto/crypto.hpp"

namespace sagitta {

class TransferError : public std::runtime_error {
 public:
  TransferError(const std::string& cause, bool concerns_the_file)
      : std::runtime_error(cause), concerns_the_file_(concerns_the_file) {}

  // Then the centre may still take others.
  bool concerns_the_file() const { return concerns_the_file_; }

 private:
  bool concerns_the_file_;
};

// A secret of the settings, for a server that the instrument calls. It is empty if none is set.
inline std::string unsealed_for_transfer(const std::string& sealed, std::string_view key) {
  const std::optional<std::string> secret = sealed.empty() ? "" : unseal(sealed, key);
  if (!secret) {
    throw TransferError("its secrets were sealed by another instrument; upload them again", false);
  }
  return *secret;
}

}  // namespace sagitta
