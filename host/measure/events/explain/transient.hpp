// Finds the frequency of a transient that oscillates, and recognises a capacitor's switching.
#pragma once

#include "host/measure/events/event.hpp"
#include "host/measure/events/sample_buffer.hpp"

namespace sagitta::explain {

struct Oscillation {
  double hertz;
  bool is_like_a_capacitor;
};

// `cycle` is the period of the mains. Empty for an impulse, or if samples are missing.
std::optional<Oscillation> find_oscillation(const Event& transient, Duration cycle,
                                            const SampleBuffer& samples, const Setup& setup);

}  // namespace sagitta::explain
