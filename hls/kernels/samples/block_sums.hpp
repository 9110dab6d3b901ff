// Derives the line-to-line voltages and the sum of the currents, and reduces a block to the exact
// sums of x^2 for every lane and of v * i for every pair. RMS, power and flicker build on these.
#pragma once

#include "hls/kernels/messages.hpp"

namespace sagitta::kernels {

// Derived lanes come from products of the inputs, which keeps the per-frame work uniform:
//   sum (a - b)^2 = sum a^2 + sum b^2 - 2 sum ab,   and likewise for (a + b + c)^2.
template <typename Lanes = OneLane>
void sum_block(Stream& samples, Stream& sums, Stream& powers) {
  const abi::SampleBlock& block = receive_block(samples);

  typename Lanes::Wide square_sums[Lanes::kPasses] = {};
  typename Lanes::Wide neighbour_sums[Lanes::kPasses] = {};
  int64_t products[abi::kPairs] = {};
  for (int frame = 0; frame < abi::kBlockFrames; ++frame) {
    const auto& x = block.samples[frame];
    const auto* own = Lanes::passes_of(x);
    SAGITTA_LANE_LOOP
    for (int pass = 0; pass < Lanes::kPasses; ++pass) {
      square_sums[pass] = fits<kBlockSumBits>(square_sums[pass] + multiply(own[pass], own[pass]));
      neighbour_sums[pass] = fits<kBlockSumBits>(
          neighbour_sums[pass] + multiply(own[pass], Lanes::of_next_phase(x, pass)));
    }
    SAGITTA_LANE_LOOP
    for (int pair = 0; pair < abi::kPairs; ++pair) {
      const int64_t product = multiply(x[abi::kLaneV1 + pair], x[abi::kLaneI1 + pair]);
      products[pair] = fits<kBlockSumBits>(products[pair] + product);
    }
  }

  const auto& squares = Lanes::channels_of(square_sums);
  const auto& neighbours = Lanes::channels_of(neighbour_sums);
  send(sums, squares);
  send(powers, BlockStamp{block.seconds, block.nanoseconds, block.quality});
  for (int input = 0; input < abi::kPairs; ++input) {
    send(powers, squares[abi::kLaneV1 + input]);
  }
  int64_t current_sum = 0;
  for (int phase = 0; phase < abi::kPhases; ++phase) {
    const int64_t line = squares[phase] + squares[next_phase(phase)] - 2 * neighbours[phase];
    send(sums, fits<kBlockSumBits>(line));
    send(powers, fits<kBlockSumBits>(line));
    current_sum += squares[abi::kLaneI1 + phase] + 2 * neighbours[abi::kLaneI1 + phase];
  }
  send(sums, fits<kBlockSumBits>(current_sum));
  send(sums, products);
}

}  // namespace sagitta::kernels
