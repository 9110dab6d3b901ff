// The marks of windows travel with the decimated samples, after those of their block. They then
// wait in the same queue, which is as wide as a sample, so they go in halves of words.
#pragma once

#include "hls/kernels/messages.hpp"

namespace sagitta::kernels {

constexpr int kHalfWordBits = 16;
static_assert(kHalfWordBits < abi::kSampleBits);

inline void forward_marks(Stream& marks, Stream& decimated) {
  while (marks.read() != 0) {
    decimated.write(1);
    for (size_t index = 0; index < kWordsIn<WindowMark>; ++index) {
      const uint32_t word = marks.read();
      decimated.write(word % (1U << kHalfWordBits));
      decimated.write(word >> kHalfWordBits);
    }
  }
  end_list(decimated);
}

inline uint32_t receive_halves(Stream& decimated) {
  const uint32_t low = decimated.read() % (1U << kHalfWordBits);
  return low | decimated.read() << kHalfWordBits;
}

}  // namespace sagitta::kernels
