// Integer helpers shared by the kernels.
#pragma once

#include <cstdint>
#include <type_traits>

#ifdef SAGITTA_CHECK_WIDTHS
#include <stdexcept>
#include <string>
#endif

// Hints for the CPU; on the fabric every loop stays a loop. The passes of a lane loop must be
// independent: they become the lanes of a vector, out of which no check could throw.
#if defined(__SYNTHESIS__) || defined(SAGITTA_CHECK_WIDTHS)
#define SAGITTA_LANE_LOOP
#define SAGITTA_UNROLL
#define SAGITTA_KEEP_LOOP
#else
#define SAGITTA_LANE_LOOP _Pragma("omp simd")
#define SAGITTA_UNROLL _Pragma("GCC unroll 32")
#define SAGITTA_KEEP_LOOP _Pragma("GCC unroll 1")
#endif

namespace sagitta::kernels {

// For a choice between size and speed that changes no result. The kernel tests take the fabric's.
#if defined(__SYNTHESIS__) || defined(SAGITTA_CHECK_WIDTHS)
constexpr bool kIsFabric = true;
#else
constexpr bool kIsFabric = false;
#endif

// The low `Bits` bits of `value`, read as two's complement.
template <int Bits, typename T>
constexpr T wrap(T value) {
  static_assert(std::is_signed_v<T>);
  constexpr int kSpare = 8 * sizeof(T) - Bits;
  return static_cast<T>(static_cast<std::make_unsigned_t<T>>(value) << kSpare) >> kSpare;
}

// Promises that `value` fits `Bits` bits with its sign. Synthesis sizes memories and multipliers by
// the promise, the kernel tests check it, and the native fabric pays nothing for it.
template <int Bits, typename T>
constexpr T fits(T value) {
#if defined(__SYNTHESIS__)
  return wrap<Bits>(value);
#else
#if defined(SAGITTA_CHECK_WIDTHS)
  if (wrap<Bits>(value) != value) {
    throw std::overflow_error(std::to_string(value) + " exceeds " + std::to_string(Bits) + " bits");
  }
#endif
  return value;
#endif
}

// Likewise for a value that is never negative, whose division then needs no signs.
template <int Bits>
constexpr uint64_t fits_unsigned(int64_t value) {
#if defined(SAGITTA_CHECK_WIDTHS)
  if (value < 0 || value >> Bits != 0) {
    throw std::overflow_error(std::to_string(value) + " exceeds " + std::to_string(Bits) + " bits");
  }
#endif
  return static_cast<uint64_t>(value) & (kIsFabric ? (uint64_t{1} << Bits) - 1 : UINT64_MAX);
}

// By value, unlike the standard ones: a choice between references cannot be synthesized.
template <typename T>
constexpr T smaller(T a, T b) {
  return a < b ? a : b;
}

template <typename T>
constexpr T larger(T a, T b) {
  return a < b ? b : a;
}

template <typename T>
constexpr T clamp(T value, T low, T high) {
  return smaller(larger(value, low), high);
}

template <typename T>
constexpr T magnitude(T value) {
  return value < 0 ? -value : value;
}

constexpr int64_t multiply(int32_t a, int32_t b) {
  return static_cast<int64_t>(a) * b;
}

// value / 2^Bits, halves rounded up. The result must fit 32 bits; then the low word of a logical
// shift is the same as that of an arithmetic one, which AVX2 lacks for 64-bit lanes.
template <int Bits>
constexpr int32_t round_shift(int64_t value) {
  static_assert(Bits >= 1 && Bits <= 32);
  const int64_t biased = fits<Bits + 32>(value + (int64_t{1} << (Bits - 1)));
  return static_cast<int32_t>(static_cast<uint64_t>(biased) >> Bits);
}

// sum + term(0) + ... + term(Count - 1), written out. A pass of a loop must end before the next
// begins, but among these the fabric reads one term's operands while it multiplies another's.
template <int Count, typename Sum, typename Term>
constexpr Sum accumulate(const Sum& sum, const Term& term) {
  if constexpr (Count == 0) {
    return sum;
  } else {
    return accumulate<Count - 1>(sum, term) + term(Count - 1);
  }
}

// The middle one of an odd number of values: it has no more than half of them on either side.
template <int Count>
constexpr int32_t median(const int32_t (&values)[Count]) {
  static_assert(Count % 2 == 1);
  int32_t middle = 0;
  for (int candidate = 0; candidate < Count; ++candidate) {
    const int32_t value = values[candidate];
    int below = 0;
    int above = 0;
    for (int other = 0; other < Count; ++other) {
      below += values[other] < value ? 1 : 0;
      above += values[other] > value ? 1 : 0;
    }
    if (below <= Count / 2 && above <= Count / 2) {
      middle = value;
    }
  }
  return middle;
}

// Drops values[0] and puts `newest` last.
template <typename T, int Count>
constexpr void shift_in(T (&values)[Count], T newest) {
  for (int index = 1; index < Count; ++index) {
    values[index - 1] = values[index];
  }
  values[Count - 1] = newest;
}

// floor(sqrt(value)) for a value below 2^(2 * RootBits), one bit of the root a pass.
template <int RootBits>
constexpr uint32_t square_root(uint64_t value) {
  // A double holds such a value exactly, and its root cannot round up to a whole number.
  static_assert(RootBits <= 25);
#ifndef __SYNTHESIS__
  if (!kIsFabric && !std::is_constant_evaluated()) {
    return static_cast<uint32_t>(__builtin_sqrt(static_cast<double>(static_cast<int64_t>(value))));
  }
#endif
  uint64_t root = 0;
  for (uint64_t bit = uint64_t{1} << (2 * RootBits - 2); bit != 0; bit >>= 2) {
    const uint64_t trial = root | bit;
    const bool taken = value >= trial;
    value -= taken ? trial : 0;
    root = (root >> 1) | (taken ? bit : 0);
  }
  return static_cast<uint32_t>(root);
}

}  // namespace sagitta::kernels
