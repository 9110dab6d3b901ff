// The kernels' arithmetic on all eight channels at once, with their wide values in one vector; see
// hls/kernels/support/lanes.hpp.
#pragma once

#include <bit>

#include "hls/native/vector_lanes.hpp"

namespace sagitta::native::avx512 {

using Longs [[gnu::vector_size(64)]] = int64_t;

// It stands in for an integer, so it converts from one implicitly.
struct Wide {
  Wide() = default;
  Wide(int64_t each) : longs(Longs{} + each) {}
  Wide(const Longs& all) : longs(all) {}

  std::array<int64_t, abi::kChannels> channels() const {
    return std::bit_cast<std::array<int64_t, abi::kChannels>>(longs);
  }

  Longs longs;
};

using Narrow = NarrowFor<Wide>;
using Lanes = VectorLanes<Wide>;

inline Wide operator+(const Wide& a, const Wide& b) {
  return a.longs + b.longs;
}
inline Wide operator-(const Wide& a, const Wide& b) {
  return a.longs - b.longs;
}
inline Wide operator>>(const Wide& a, int bits) {
  return a.longs >> bits;
}

// These take the masked forms with every lane on, since GCC 12 warns inside the plain ones.
constexpr __mmask8 kAll = 0xff;

[[gnu::target("avx512f")]] inline Wide smaller(const Wide& a, const Wide& b) {
  return Longs(_mm512_maskz_min_epi64(kAll, __m512i(a.longs), __m512i(b.longs)));
}

[[gnu::target("avx512f")]] inline Wide larger(const Wide& a, const Wide& b) {
  return Longs(_mm512_maskz_max_epi64(kAll, __m512i(a.longs), __m512i(b.longs)));
}

[[gnu::target("avx512f")]] inline Wide widen(const Narrow& value) {
  return Longs(_mm512_maskz_cvtepi32_epi64(kAll, __m256i(value.words)));
}

[[gnu::target("avx512f")]] inline Narrow low_word(const Wide& value) {
  return Words(_mm512_maskz_cvtepi64_epi32(kAll, __m512i(value.longs)));
}

[[gnu::target("avx512f")]] inline Wide multiply(const Narrow& a, const Narrow& b) {
  return Longs(_mm512_maskz_mul_epi32(kAll, __m512i(widen(a).longs), __m512i(widen(b).longs)));
}

[[gnu::target("avx512f")]] inline Wide multiply(const Narrow& a, int32_t b) {
  return Longs(_mm512_maskz_mul_epi32(kAll, __m512i(widen(a).longs), _mm512_set1_epi32(b)));
}

template <int Bits>
Narrow round_shift(const Wide& value) {
  return low_word((value + (int64_t{1} << (Bits - 1))) >> Bits);
}

}  // namespace sagitta::native::avx512
