#include "host/outputs/iec61850/goose/publisher.hpp"

#include <algorithm>

#include "host/base/input_error.hpp"
#include "host/base/system_clock.hpp"

namespace sagitta::iec61850::goose {
namespace {

using std::chrono::milliseconds;

// The program is not run in real time, so subscribers are told to allow for this much more.
constexpr milliseconds kLateness(500);

// Both numbers leave out 0 when they go round (IEC 61850-8-1, 18.1.2.5.2).
uint32_t next_after(uint32_t number) {
  return number == UINT32_MAX ? 1 : number + 1;
}

}  // namespace

void Publisher::publish(Utc time, uint8_t time_quality) {
  for (size_t index = 0; index < blocks_.size(); ++index) {
    const GoosePlan& plan = ied_.model().goose[index];
    Block& block = blocks_[index];
    if (std::string values = ied_.encode_data_set(plan.data_set); values != block.state.values) {
      block.state = {std::move(values), time, time_quality, next_after(block.state.state_number),
                     0};
      block.pause = milliseconds(plan.link.shortest_ms);
      send(plan, block);
    } else if (steady_clock() >= block.due) {
      block.state.sequence_number = next_after(block.state.sequence_number);
      block.pause = std::min<Duration>(2 * block.pause, milliseconds(plan.link.longest_ms));
      send(plan, block);
    }
  }
}

// An interface that was removed and has come back needs a new socket.
void Publisher::send(const GoosePlan& plan, Block& block) {
  block.due = steady_clock() + block.pause;
  try {
    if (socket_ == nullptr) {
      socket_ = std::make_unique<PacketSocket>(plan.link.interface);
    }
    socket_->send(
        frame_of(ied_.model(), plan, block.state, 2 * block.pause + kLateness, socket_->address()));
    failure_.reset();
  } catch (const InputError& error) {
    socket_.reset();
    failure_ = error.what();
  }
}

Duration Publisher::next_due() const {
  return std::ranges::min(blocks_, {}, &Block::due).due;
}

}  // namespace sagitta::iec61850::goose
