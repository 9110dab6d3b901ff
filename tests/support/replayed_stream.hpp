// Bytes, as if a client had sent them.
#pragma once

#include <algorithm>
#include <string>

#include "host/base/net/stream.hpp"

namespace sagitta::test {

class ReplayedStream final : public net::Stream {
 public:
  explicit ReplayedStream(std::string_view bytes) : rest_(bytes) {}

  bool wait(Duration /*time*/) const override { return true; }
  const std::string& peer() const override { return peer_; }

  bool read(std::span<uint8_t> bytes) override {
    if (bytes.size() > rest_.size()) {
      return false;
    }
    std::copy_n(rest_.begin(), bytes.size(), bytes.begin());
    rest_.remove_prefix(bytes.size());
    return true;
  }

  bool write(std::span<const uint8_t> bytes) override {
    written.append(bytes.begin(), bytes.end());
    return true;
  }

  std::string written;

 private:
  std::string_view rest_;
  std::string peer_ = "replay";
};

}  // namespace sagitta::test
