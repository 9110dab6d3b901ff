// Sends each GOOSE control block's data set when it changes, and repeats it at growing pauses.
#pragma once

#include <memory>

#include "host/outputs/iec61850/goose/frame.hpp"
#include "host/outputs/iec61850/goose/packet_socket.hpp"
#include "host/outputs/iec61850/mapping/ied.hpp"

namespace sagitta::iec61850::goose {

class Publisher {
 public:
  // `ied` must outlive this object.
  explicit Publisher(Ied& ied) : ied_(ied), blocks_(ied.model().goose.size()) {}

  // Sends what has changed, with `time` as that of the change, and what is due again.
  void publish(Utc time, uint8_t time_quality);

  // By the steady clock.
  Duration next_due() const;

  // Why the last frame could not be sent.
  const std::optional<std::string>& failure() const { return failure_; }

 private:
  struct Block {
    State state;
    Duration pause{};
    Duration due{};
  };

  void send(const GoosePlan& plan, Block& block);

  Ied& ied_;
  std::vector<Block> blocks_;
  std::unique_ptr<PacketSocket> socket_;
  std::optional<std::string> failure_;
};

}  // namespace sagitta::iec61850::goose
