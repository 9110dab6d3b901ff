// The SystemVerilog of an array of DSP48s: dsp_a_q times dsp_b_q arrives in dsp_p.
#pragma once

#include "hls/compiler/text.hpp"

namespace sagitta::hlsc {

constexpr unsigned kDspWideBits = 25;
constexpr unsigned kDspNarrowBits = 18;
constexpr unsigned kDspSumBits = 48;

// With the clock in which dsp_a_q and dsp_b_q are written.
constexpr unsigned kDspArrayLatency = 3;

struct Multiplier {
  unsigned a_width = 0;  // The wider operand
  unsigned b_width = 0;

  bool is_needed() const { return a_width != 0; }
};

void declare_multiplier(const Multiplier& unit, Text& text);

// What it does in each of the other clocks.
void advance_multiplier(const Multiplier& unit, Text& text);

}  // namespace sagitta::hlsc
