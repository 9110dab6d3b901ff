// An event's voltages as a PNG picture, which every mail program shows.
#pragma once

#include "host/measure/events/waveform.hpp"

namespace sagitta::alerts {

struct Picture {
  std::string png;
  std::string caption;  // The picture has no text, so this gives its colours and its scale
};

// Returns nothing if the waveform has no voltage.
std::optional<Picture> draw_voltages(const Waveform& waveform);

}  // namespace sagitta::alerts
