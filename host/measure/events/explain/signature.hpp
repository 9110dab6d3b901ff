// The phasors before a dip and in its first stage, from which its cause is judged.
#pragma once

#include "host/measure/events/explain/sequences.hpp"

namespace sagitta::explain {

// What the wiring lets the instrument see.
struct View {
  bool has_three_voltages = false;  // Of a three-phase supply about a star point
  bool has_three_currents = false;
  bool has_zero_voltage = false;
  bool has_zero_current = false;

  static View of(const Setup& setup);
};

// The order in which healthy voltages show the phases to follow one another.
PhaseOrder order_of_phases(const Phasors& healthy);

struct Signature {
  int inception = 0;  // A point of the oscillogram
  Phasors before;     // Turned on to the time of `during`, by the frequency that they had
  CycleValues during;
  PhaseOrder order;
  bool is_steady = true;  // The voltages of `during` are much like those of the first cycle

  Sequences voltage_change() const { return change_from(abi::kLaneV1); }
  Sequences current_change() const { return change_from(abi::kLaneI1); }

  // `first_stage_s` is the length of the first stage. Empty if the dip did not begin with a step,
  // or samples are missing.
  static std::optional<Signature> find(const Oscillogram& record, double first_stage_s,
                                       const Setup& setup);

 private:
  Sequences change_from(uint32_t channel) const {
    return Sequences::of(during.fundamental, channel, order) -
           Sequences::of(before, channel, order);
  }
};

// The inputs on which the events' voltages depend.
std::vector<uint32_t> voltage_channels(const Setup& setup);

// Whether the star point has moved while the line voltages stayed, as an earth fault makes it where
// the neutral is not earthed solidly.
bool is_displacement(const Sequences& voltage_change);

}  // namespace sagitta::explain
