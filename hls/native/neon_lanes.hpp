// The kernels' arithmetic on all eight channels at once, in NEON's vectors; see
// hls/kernels/support/lanes.hpp. For ARMv7, GCC 12 makes no vectors of a loop that shifts 64 bits.
#pragma once

#include <arm_neon.h>

#include <array>
#include <cstdint>

#include "driver/abi.hpp"

namespace sagitta::native::neon {

using Four [[gnu::vector_size(16), gnu::aligned(4), gnu::may_alias]] = int32_t;

// Narrow and Wide stand in for integers, so they convert from them implicitly.
struct [[gnu::may_alias]] Narrow {
  Narrow() = default;
  Narrow(int32_t each) : low(Four{} + each), high(low) {}
  Narrow(Four first, Four last) : low(first), high(last) {}

  Four low;
  Four high;
};

struct Wide {
  Wide() = default;
  Wide(int64_t each) : Wide(vdupq_n_s64(each)) {}
  explicit Wide(int64x2_t two) : Wide(two, two, two, two) {}
  Wide(int64x2_t a, int64x2_t b, int64x2_t c, int64x2_t d) : pairs{a, b, c, d} {}

  int64x2_t pairs[4];
};

template <typename Operation>
Wide by_pairs(const Wide& a, const Wide& b, const Operation& operation) {
  return {operation(a.pairs[0], b.pairs[0]), operation(a.pairs[1], b.pairs[1]),
          operation(a.pairs[2], b.pairs[2]), operation(a.pairs[3], b.pairs[3])};
}

template <typename Operation>
Narrow narrowed(const Wide& value, const Operation& operation) {
  return {vcombine_s32(operation(value.pairs[0]), operation(value.pairs[1])),
          vcombine_s32(operation(value.pairs[2]), operation(value.pairs[3]))};
}

inline Narrow operator+(const Narrow& a, const Narrow& b) {
  return {a.low + b.low, a.high + b.high};
}
inline Narrow operator-(const Narrow& a, const Narrow& b) {
  return {a.low - b.low, a.high - b.high};
}
inline Narrow operator-(const Narrow& a) {
  return {-a.low, -a.high};
}
inline Narrow operator&(const Narrow& a, const Narrow& b) {
  return {a.low & b.low, a.high & b.high};
}
inline Narrow operator|(const Narrow& a, const Narrow& b) {
  return {a.low | b.low, a.high | b.high};
}
inline Narrow operator>>(const Narrow& a, int bits) {
  return {a.low >> bits, a.high >> bits};
}
inline Narrow operator>=(const Narrow& a, const Narrow& b) {
  return {a.low >= b.low, a.high >= b.high};
}
inline Narrow operator<=(const Narrow& a, const Narrow& b) {
  return b >= a;
}
inline Narrow smaller(const Narrow& a, const Narrow& b) {
  return {vminq_s32(a.low, b.low), vminq_s32(a.high, b.high)};
}
inline Narrow larger(const Narrow& a, const Narrow& b) {
  return {vmaxq_s32(a.low, b.low), vmaxq_s32(a.high, b.high)};
}

template <int Bits>
Narrow wrap(const Narrow& value) {
  return Narrow(value.low << (32 - Bits), value.high << (32 - Bits)) >> (32 - Bits);
}

inline Wide operator+(const Wide& a, const Wide& b) {
  return by_pairs(a, b, [](int64x2_t x, int64x2_t y) { return vaddq_s64(x, y); });
}
inline Wide operator-(const Wide& a, const Wide& b) {
  return by_pairs(a, b, [](int64x2_t x, int64x2_t y) { return vsubq_s64(x, y); });
}
inline Wide operator>>(const Wide& a, int bits) {
  return by_pairs(a, -bits, [](int64x2_t x, int64x2_t left) { return vshlq_s64(x, left); });
}

// ARMv7 cannot compare 64 bits, so this spreads the sign of the saturated difference.
inline uint64x2_t is_less(int64x2_t a, int64x2_t b) {
  return vreinterpretq_u64_s64(vshrq_n_s64(vqsubq_s64(a, b), 63));
}

inline Wide smaller(const Wide& a, const Wide& b) {
  return by_pairs(a, b, [](int64x2_t x, int64x2_t y) { return vbslq_s64(is_less(x, y), x, y); });
}
inline Wide larger(const Wide& a, const Wide& b) {
  return by_pairs(a, b, [](int64x2_t x, int64x2_t y) { return vbslq_s64(is_less(x, y), y, x); });
}

inline Wide multiply(const Narrow& a, const Narrow& b) {
  return {vmull_s32(vget_low_s32(a.low), vget_low_s32(b.low)),
          vmull_s32(vget_high_s32(a.low), vget_high_s32(b.low)),
          vmull_s32(vget_low_s32(a.high), vget_low_s32(b.high)),
          vmull_s32(vget_high_s32(a.high), vget_high_s32(b.high))};
}

inline Wide widen(const Narrow& value) {
  return multiply(value, 1);
}

inline Narrow low_word(const Wide& value) {
  return narrowed(value, [](int64x2_t two) { return vmovn_s64(two); });
}

template <int Bits>
Narrow round_shift(const Wide& value) {
  return narrowed(value, [](int64x2_t two) { return vrshrn_n_s64(two, Bits); });
}

struct Lanes {
  using Narrow = neon::Narrow;
  using Wide = neon::Wide;
  static constexpr int kPasses = 1;
  static_assert(sizeof(Narrow) == abi::kChannels * sizeof(int32_t));

  static Narrow* passes_of(int32_t* row) { return reinterpret_cast<Narrow*>(row); }
  static const Narrow* passes_of(const void* row) { return static_cast<const Narrow*>(row); }

  static Narrow of_next_phase(const int32_t* row, int /*pass*/) {
    const auto turned = [](Four four) {
      return Four(__builtin_shufflevector(four, four, 1, 2, 0, 3));
    };
    return {turned(passes_of(row)->low), turned(passes_of(row)->high)};
  }

  static std::array<int64_t, abi::kChannels> channels_of(const Wide (&values)[kPasses]) {
    const auto& [a, b, c, d] = values[0].pairs;
    return {a[0], a[1], b[0], b[1], c[0], c[1], d[0], d[1]};
  }
};

}  // namespace sagitta::native::neon
