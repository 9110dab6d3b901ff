// Sends whole Ethernet frames on one interface, and receives nothing.
#pragma once

#include <string>

#include "host/base/descriptor.hpp"

namespace sagitta::iec61850::goose {

// Both functions throw an InputError that names the cause.
class PacketSocket {
 public:
  explicit PacketSocket(std::string interface);

  void send(std::string_view frame) const;

  // The interface's own, of six bytes.
  const std::string& address() const { return address_; }

 private:
  [[noreturn]] void fail() const;

  std::string interface_;
  Descriptor socket_;
  std::string address_;
};

}  // namespace sagitta::iec61850::goose
