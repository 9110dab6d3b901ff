// What the instruction sets of x86 share: a vector with 32 bits for each of the eight channels.
#pragma once

#include <immintrin.h>

#include <array>
#include <cstdint>

#include "driver/abi.hpp"

namespace sagitta::native {

using Words [[gnu::vector_size(32), gnu::aligned(4), gnu::may_alias]] = int32_t;

// It stands in for an integer, so it converts from one implicitly. The namespace of `Wide` has the
// products, which a kernel finds there by this argument.
template <typename Wide>
struct [[gnu::may_alias]] NarrowFor {
  using Narrow = NarrowFor;

  NarrowFor() = default;
  NarrowFor(int32_t each) : words(Words{} + each) {}
  NarrowFor(const Words& all) : words(all) {}
#ifndef __clang__
  // GCC would copy the vector in halves, and a load of the whole would then wait for both.
  NarrowFor(const Narrow& other) : words(other.words) {}
  NarrowFor& operator=(const NarrowFor& other) {
    words = other.words;
    return *this;
  }
#endif

  friend Narrow operator+(const Narrow& a, const Narrow& b) { return a.words + b.words; }
  friend Narrow operator-(const Narrow& a, const Narrow& b) { return a.words - b.words; }
  friend Narrow operator-(const Narrow& a) { return -a.words; }
  friend Narrow operator&(const Narrow& a, const Narrow& b) { return a.words & b.words; }
  friend Narrow operator|(const Narrow& a, const Narrow& b) { return a.words | b.words; }
  friend Narrow operator>>(const Narrow& a, int bits) { return a.words >> bits; }
  friend Narrow operator>=(const Narrow& a, const Narrow& b) { return a.words >= b.words; }
  friend Narrow operator<=(const Narrow& a, const Narrow& b) { return a.words <= b.words; }

  [[gnu::target("avx2")]] friend Narrow smaller(const Narrow& a, const Narrow& b) {
    return Words(_mm256_min_epi32(__m256i(a.words), __m256i(b.words)));
  }
  [[gnu::target("avx2")]] friend Narrow larger(const Narrow& a, const Narrow& b) {
    return Words(_mm256_max_epi32(__m256i(a.words), __m256i(b.words)));
  }

  Words words;
};

template <int Bits, typename Wide>
NarrowFor<Wide> wrap(const NarrowFor<Wide>& value) {
  return (value.words << (32 - Bits)) >> (32 - Bits);
}

template <typename WideVector>
struct VectorLanes {
  using Wide = WideVector;
  using Narrow = NarrowFor<Wide>;
  static constexpr int kPasses = 1;
  static_assert(sizeof(Narrow) == abi::kChannels * sizeof(int32_t));

  static Narrow* passes_of(int32_t* row) { return reinterpret_cast<Narrow*>(row); }
  static const Narrow* passes_of(const void* row) { return static_cast<const Narrow*>(row); }

  static Narrow of_next_phase(const int32_t* row, int /*pass*/) {
    const Words& words = passes_of(row)->words;
    return Words(__builtin_shufflevector(words, words, 1, 2, 0, 3, 5, 6, 4, 7));
  }

  static std::array<int64_t, abi::kChannels> channels_of(const Wide (&values)[kPasses]) {
    return values[0].channels();
  }
};

}  // namespace sagitta::native
