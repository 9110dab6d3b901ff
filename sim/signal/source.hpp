// What stands in for the analogue front end and the converter.
#pragma once

#include <algorithm>
#include <array>

#include "driver/abi.hpp"

namespace sagitta::sim {

class SignalSource {
 public:
  virtual ~SignalSource() = default;

  // Fills in the next block's samples, quality and inputs. False once the signal has ended.
  virtual bool read(abi::SampleBlock& block) = 0;
};

// One value for each channel, in counts.
using Frame = std::array<float, abi::kChannels>;

constexpr float kFullScale = 1 << (abi::kSampleBits - 1);

// As an ideal converter: rounded to the nearest count, and limited to its range.
inline void convert(const Frame& frame, int32_t (&samples)[abi::kChannels]) {
  // Adding 1.5 * 2^23 leaves no fraction bits. Unlike lrintf, this becomes vector code.
  constexpr float kRounder = 12582912;
#pragma omp simd
  for (int channel = 0; channel < abi::kChannels; ++channel) {
    const float limited = std::min(std::max(frame[channel], -kFullScale), kFullScale - 1);
    samples[channel] = static_cast<int32_t>(limited + kRounder - kRounder);
  }
}

}  // namespace sagitta::sim
