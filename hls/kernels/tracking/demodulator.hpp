// The fundamental of each voltage over the last cycle of a local oscillator, renewed at every half
// turn of it. A whole cycle rejects DC and every harmonic, so distortion adds no zero crossings.
//
// For x = A sin(theta + phi):  sum x sin(theta) ~ cos(phi),  sum x cos(theta) ~ sin(phi).
#pragma once

#include "hls/kernels/messages.hpp"
#include "hls/kernels/support/sine.hpp"
#include "hls/kernels/tracking/cordic.hpp"

namespace sagitta::kernels {

class Demodulator {
 public:
  // Adds the ticks [from, to) of `block`, in the middle of which the oscillator is at `step`.
  void mix(const abi::SampleBlock& block, int32_t from, int32_t to, uint32_t step) {
    // The area is that of all the frames that are touched, less the ticks outside at either end.
    const uint32_t first = static_cast<uint32_t>(from) / abi::kFrameTicks;
    const uint32_t last = static_cast<uint32_t>(to - 1) / abi::kFrameTicks;
    const int32_t before = from & (abi::kFrameTicks - 1);
    const int32_t after = -to & (abi::kFrameTicks - 1);
    int32_t sums[abi::kPairs] = {};
    for (uint32_t frame = first; frame <= last; ++frame) {
      add_voltages(sums, block.samples[frame], std::make_index_sequence<abi::kPairs>());
    }
    const int32_t sin_theta = fits<18>(sine(step));
    const int32_t cos_theta = fits<18>(cosine(step));
    SAGITTA_LANE_LOOP
    for (int lane = 0; lane < abi::kPairs; ++lane) {
      const int32_t area = sums[lane] * abi::kFrameTicks - before * block.samples[first][lane] -
                           after * block.samples[last][lane];
      const int32_t scaled = fits<25>(area >> kAreaShift);
      in_phase_[lane] = fits<kSumBits>(in_phase_[lane] + multiply(scaled, sin_theta));
      quadrature_[lane] = fits<kSumBits>(quadrature_[lane] + multiply(scaled, cos_theta));
    }
  }

  // `step` restarts at 0 for each half turn, so every other one counts with a minus sign.
  void close_half_turn() {
    for (int lane = 0; lane < abi::kPairs; ++lane) {
      const int32_t x = round_shift<kPhasorShift>(odd_ ? -in_phase_[lane] : in_phase_[lane]);
      const int32_t y = round_shift<kPhasorShift>(odd_ ? -quadrature_[lane] : quadrature_[lane]);
      cycle_x_[lane] = x + half_x_[lane];
      cycle_y_[lane] = y + half_y_[lane];
      half_x_[lane] = x;
      half_y_[lane] = y;
      in_phase_[lane] = 0;
      quadrature_[lane] = 0;
    }
    odd_ = !odd_;
  }

  // phi, and a length of A times the frames in the cycle.
  Polar fundamental(int track) const {
    const uint32_t lane = static_cast<uint32_t>(track) % abi::kPairs;
    const uint32_t following = next_phase(lane);
    const bool line_to_line = track >= abi::kPairs;
    return to_polar(cycle_x_[lane] - (line_to_line ? cycle_x_[following] : 0),
                    cycle_y_[lane] - (line_to_line ? cycle_y_[following] : 0));
  }

 private:
  // Unrolled, so that the sums stay in registers.
  template <size_t... Lane>
  static void add_voltages(int32_t (&sums)[abi::kPairs], const int32_t (&frame)[abi::kChannels],
                           std::index_sequence<Lane...> /*lanes*/) {
    ((sums[Lane] += frame[Lane]), ...);
  }

  static constexpr int kAreaShift = 6;  // Leaves counts * frames with 2 fraction bits
  static constexpr int kSumBits = 47;   // 2^17 * 782 frames * 2^(2 + 16) < 2^45
  static constexpr int kPhasorShift = 2 + kSineFractionBits - 1;  // The mean of sin^2 is 1/2

  int64_t in_phase_[abi::kPairs] = {};
  int64_t quadrature_[abi::kPairs] = {};
  int32_t half_x_[abi::kPairs] = {};
  int32_t half_y_[abi::kPairs] = {};
  int32_t cycle_x_[abi::kPairs] = {};
  int32_t cycle_y_[abi::kPairs] = {};
  bool odd_ = false;
};

}  // namespace sagitta::kernels
