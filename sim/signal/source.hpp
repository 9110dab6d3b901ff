// What stands in for the analogue front end and the converter.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <memory>

#include "driver/abi.hpp"
#include "host/fabric/fabric.hpp"

namespace sagitta::sim {

class SignalSource {
 public:
  virtual ~SignalSource() = default;

  // Fills in the next block's samples, quality and inputs. False once the signal has ended.
  virtual bool read(abi::SampleBlock& block) = 0;
};

// The source must outlive the fabric.
using FabricFactory = std::function<std::unique_ptr<Fabric>(SignalSource&)>;

// Compiles a function, with all that it calls, for AVX2 too. The choice is made at load time,
// which is too early for ThreadSanitizer.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define SAGITTA_VECTORISED [[gnu::flatten, gnu::target_clones("avx2", "default")]]
#else
#define SAGITTA_VECTORISED
#endif

// One value for each channel, in counts.
using Frame = std::array<float, abi::kChannels>;

using BlockFrames = std::array<Frame, abi::kBlockFrames>;

// As an ideal converter: rounded to the nearest count, and limited to its range.
void convert(const BlockFrames& frames, abi::SampleBlock& block);

}  // namespace sagitta::sim
