#include "host/outputs/iec61850/goose/packet_socket.hpp"

#include <net/ethernet.h>
#include <net/if.h>
#include <netpacket/packet.h>
#include <sys/socket.h>

#include <system_error>

#include "host/base/input_error.hpp"

namespace sagitta::iec61850::goose {

PacketSocket::PacketSocket(std::string interface)
    : interface_(std::move(interface)),
      socket_(socket(AF_PACKET, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, 0)) {
  if (!socket_.is_open()) {
    fail();
  }
  sockaddr_ll link{};
  link.sll_family = AF_PACKET;
  link.sll_ifindex = static_cast<int>(if_nametoindex(interface_.c_str()));
  socklen_t size = sizeof link;
  auto* name = reinterpret_cast<sockaddr*>(&link);
  if (link.sll_ifindex == 0 || bind(socket_.get(), name, size) != 0 ||
      getsockname(socket_.get(), name, &size) != 0) {
    fail();
  }
  address_.assign(link.sll_addr, link.sll_addr + ETH_ALEN);
}

// A frame that finds the queue full is made up for by the next repetition.
void PacketSocket::send(std::string_view frame) const {
  if (::send(socket_.get(), frame.data(), frame.size(), 0) < 0 && errno != EAGAIN &&
      errno != ENOBUFS) {
    fail();
  }
}

void PacketSocket::fail() const {
  const int error = errno;
  throw InputError(
      "cannot be sent on {}: {}", interface_,
      error == EPERM ? "that takes CAP_NET_RAW" : std::generic_category().message(error));
}

}  // namespace sagitta::iec61850::goose
