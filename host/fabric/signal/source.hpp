// A signal source stands in for the analogue front end and the converter.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <memory>

#include "driver/abi.hpp"
#include "host/base/vectorised.hpp"
#include "host/fabric/fabric.hpp"

namespace sagitta {

class SignalSource {
 public:
  virtual ~SignalSource() = default;

  // Fills in all of the next block's samples, quality and inputs. Returns false once the signal has
  // ended.
  virtual bool read(abi::SampleBlock& block) = 0;
};

// The source must outlive the fabric.
using FabricFactory = std::function<std::unique_ptr<Fabric>(SignalSource&)>;

// One value for each channel, in counts.
using Frame = std::array<float, abi::kChannels>;

using BlockFrames = std::array<Frame, abi::kBlockFrames>;

// Adding 1.5 * 2^23 leaves no fraction bits. Unlike lrintf, this becomes vector code.
inline float to_nearest_count(float value) {
  constexpr float kRounder = 0x1.8p23;
  return value + kRounder - kRounder;
}

// Quantises as an ideal converter does: each value is rounded to the nearest count, and limited to
// the converter's range.
void convert(const BlockFrames& frames, abi::SampleBlock& block);

}  // namespace sagitta
