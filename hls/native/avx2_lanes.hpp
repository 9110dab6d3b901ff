// The kernels' arithmetic on all eight channels at once; see hls/kernels/support/lanes.hpp.
//
// AVX2 multiplies the even 32-bit lanes of two vectors into 64 bits. Keeping wide values as even
// and odd channels saves the shuffles with which a compiler would keep them in order.
#pragma once

#include "hls/native/vector_lanes.hpp"

namespace sagitta::native::avx2 {

using Longs [[gnu::vector_size(32)]] = int64_t;
using UnsignedLongs [[gnu::vector_size(32)]] = uint64_t;

// It stands in for an integer, so it converts from one implicitly.
struct Wide {
  Wide() = default;
  Wide(int64_t each) : even(Longs{} + each), odd(even) {}
  Wide(const Longs& of_even, const Longs& of_odd) : even(of_even), odd(of_odd) {}

  std::array<int64_t, abi::kChannels> channels() const {
    return {even[0], odd[0], even[1], odd[1], even[2], odd[2], even[3], odd[3]};
  }

  Longs even;
  Longs odd;
};

using Narrow = NarrowFor<Wide>;
using Lanes = VectorLanes<Wide>;

inline Wide operator+(const Wide& a, const Wide& b) {
  return {a.even + b.even, a.odd + b.odd};
}
inline Wide operator-(const Wide& a, const Wide& b) {
  return {a.even - b.even, a.odd - b.odd};
}
inline Wide operator>>(const Wide& a, int bits) {
  return {a.even >> bits, a.odd >> bits};
}

[[gnu::target("avx2")]] inline Wide smaller(const Wide& a, const Wide& b) {
  return {a.even < b.even ? a.even : b.even, a.odd < b.odd ? a.odd : b.odd};
}

[[gnu::target("avx2")]] inline Wide larger(const Wide& a, const Wide& b) {
  return {a.even < b.even ? b.even : a.even, a.odd < b.odd ? b.odd : a.odd};
}

[[gnu::target("avx2")]] inline Wide multiply(const Narrow& a, const Narrow& b) {
  const auto x = __m256i(a.words);
  const auto y = __m256i(b.words);
  return {Longs(_mm256_mul_epi32(x, y)),
          Longs(_mm256_mul_epi32(_mm256_srli_epi64(x, 32), _mm256_srli_epi64(y, 32)))};
}

[[gnu::target("avx2")]] inline Wide multiply(const Narrow& a, int32_t b) {
  const auto x = __m256i(a.words);
  const __m256i y = _mm256_set1_epi32(b);
  return {Longs(_mm256_mul_epi32(x, y)), Longs(_mm256_mul_epi32(_mm256_srli_epi64(x, 32), y))};
}

inline Wide widen(const Narrow& value) {
  return multiply(value, 1);
}

// Takes bits `First` to `First` + 31 of each channel.
template <int First>
Narrow word_from(const Wide& value) {
  const auto even = Words(UnsignedLongs(value.even) >> First);
  const auto odd = Words(UnsignedLongs(value.odd) << (32 - First));
  return __builtin_shufflevector(even, odd, 0, 9, 2, 11, 4, 13, 6, 15);
}

inline Narrow low_word(const Wide& value) {
  return word_from<0>(value);
}

template <int Bits>
Narrow round_shift(const Wide& value) {
  return word_from<Bits>(value + (int64_t{1} << (Bits - 1)));
}

}  // namespace sagitta::native::avx2
