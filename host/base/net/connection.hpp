// A TCP server's connection to one client, for the thread that serves that client.
#pragma once

#include <atomic>
#include <optional>
#include <span>
#include <string>

#include "host/base/descriptor.hpp"
#include "host/base/net/stream.hpp"
#include "host/base/system_clock.hpp"

namespace sagitta::net {

// Every server drops a peer that has acknowledged nothing for this long.
constexpr std::chrono::seconds kLongestSilence{30};
void prepare_accepted(int socket);

// Returns true also once the peer has hung up. Without a time the wait has no limit.
bool wait_until_readable(int descriptor, std::optional<Duration> time);

class Connection final : public Stream {
 public:
  // A client that leaves a message unfinished, or an answer unread, for this long is dropped.
  static constexpr std::chrono::seconds kPatience{5};

  // The connection owns the socket from here on.
  Connection(int socket, std::string peer);

  int socket() const { return socket_.get(); }
  const std::string& peer() const override { return peer_; }

  bool wait(Duration time) const override { return wait_until_readable(socket(), time); }
  bool read(std::span<uint8_t> bytes) override;
  bool write(std::span<const uint8_t> bytes) override;

  // When the server is full, a client that has sent a valid message outranks one that has not.
  void note_valid_message() override;
  std::pair<bool, Duration> claim_to_stay() const { return {has_sent_valid_message_, last_heard_}; }

  // Any thread may hang up. Every call that waits on the connection then returns.
  void hang_up() const;

 private:
  Descriptor socket_;
  std::string peer_;
  std::atomic<bool> has_sent_valid_message_ = false;
  std::atomic<Duration> last_heard_ = steady_clock();
};

}  // namespace sagitta::net
