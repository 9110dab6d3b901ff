#include "host/outputs/iec61850/goose/frame.hpp"

#include "host/outputs/iec61850/mms/data.hpp"

namespace sagitta::iec61850::goose {

std::string frame_of(const Model& model, const GoosePlan& plan, const State& state,
                     Duration time_to_live, std::string_view source) {
  using ber::context;
  constexpr uint16_t kVlanType = 0x8100;
  constexpr uint16_t kGooseType = 0x88B8;
  constexpr int kPriorityShift = 13;
  constexpr size_t kHeadBytes = 8;  // APPID, length and two reserved words
  const std::string time = mms::utc_time(state.time, state.time_quality);
  const std::string message = ber::constructed(
      ber::application(1),
      ber::primitive(context(0), model.domain() + "/LLN0$GO$" + plan.name) +
          ber::integer(context(1), time_to_live / std::chrono::milliseconds(1)) +
          ber::primitive(context(2), model.domain() + "/LLN0$" + plan.data_set) +
          ber::primitive(context(3), plan.id) +
          ber::primitive(context(4), ber::parse(time).content) +
          ber::integer(context(5), state.state_number) +
          ber::integer(context(6), state.sequence_number) + ber::boolean(context(7), false) +
          ber::integer(context(8), GoosePlan::kRevision) + ber::boolean(context(9), false) +
          ber::integer(context(10), static_cast<int64_t>(plan.members)) +
          ber::constructed(context(11), state.values));
  const GooseLink& link = plan.link;
  return link.destination + std::string(source) + big_endian(kVlanType, 2) +
         big_endian(link.priority << kPriorityShift | link.vlan, 2) + big_endian(kGooseType, 2) +
         big_endian(link.appid, 2) + big_endian(kHeadBytes + message.size(), 2) + big_endian(0, 4) +
         message;
}

}  // namespace sagitta::iec61850::goose
