// A GOOSE message as an Ethernet frame (IEC 61850-8-1, annexes A and C).
#pragma once

#include "host/outputs/iec61850/model/model.hpp"

namespace sagitta::iec61850::goose {

struct State {
  std::string values;  // The data set's members, encoded one after the other
  Utc time;            // Of the change
  uint8_t time_quality = 0;
  uint32_t state_number = 0;
  uint32_t sequence_number = 0;
};

// `source` is the interface's address, of six bytes.
std::string frame_of(const Model& model, const GoosePlan& plan, const State& state,
                     Duration time_to_live, std::string_view source);

}  // namespace sagitta::iec61850::goose
