#include "host/formats/text/fixed_numbers.hpp"

#include <algorithm>

#include "host/base/vectorised.hpp"
#include "host/formats/text/plain_number.hpp"

namespace sagitta::recording {
namespace {

constexpr uint64_t kWidth = FixedNumbers::kWidth;

// Where the mark stands among the eight bytes.
struct MarkPlace {
  uint64_t decimals = 0;
  uint64_t shortest = 1;  // A digit must come before the mark
  uint64_t own_byte = 0;
  uint64_t up_to_it = 0;
};

MarkPlace find_mark(uint64_t ending, uint64_t length, char decimal_mark) {
  for (uint64_t decimals = 0; decimals < std::min(length, kWidth); ++decimals) {
    const uint64_t shift = 8 * (kWidth - 1 - decimals);
    if (static_cast<char>(ending >> shift) == decimal_mark) {
      return {decimals, decimals + 2, uint64_t{0xff} << shift, UINT64_MAX >> (8 * decimals)};
    }
  }
  return {};
}

// The lowest byte is the highest digit. Each step joins neighbours: to 99, to 9999, and to the end.
constexpr uint64_t join_digits(uint64_t digits) {
  const uint64_t pairs = (10 * digits + (digits >> 8)) & 0x00ff'00ff'00ff'00ff;
  const uint64_t fours = (100 * pairs + (pairs >> 16)) & 0x0000'ffff'0000'ffff;
  return (10000 * fours + (fours >> 32)) & 0xffff'ffff;
}

// Below 2^52, an integer is the fraction of the double 2^52 + itself. Unlike a cast, AVX2 has this.
constexpr double to_double(uint64_t whole) {
  return std::bit_cast<double>(std::bit_cast<uint64_t>(0x1p52) | whole) - 0x1p52;
}

}  // namespace

SAGITTA_VECTORISED std::span<const double> FixedNumbers::read(size_t count, char decimal_mark) {
  const MarkPlace mark = find_mark(endings_[0], lengths_[0], decimal_mark);
  const uint64_t zeros =
      (in_each_byte('0') & ~mark.own_byte) | (in_each_byte(decimal_mark) & mark.own_byte);
  const double scale = kPowersOfTen.at(mark.decimals);
#pragma omp simd
  for (size_t index = 0; index < count; ++index) {
    const uint64_t length = lengths_[index];
    const uint64_t spare_bits = 8 * (kWidth - length) % 64;
    const uint64_t all = (endings_[index] ^ zeros) >> spare_bits << spare_bits;
    const uint64_t misfits = ((kWidth - length) | (length - mark.shortest)) >> 63;
    const uint64_t wrong = bytes_from(all, 10) | (all & mark.own_byte) | misfits;
    const uint64_t digits = (all & ~mark.up_to_it) | (all << 8 & mark.up_to_it);
    const auto size = std::bit_cast<uint64_t>(to_double(join_digits(digits)) / scale);
    values_[index] = std::bit_cast<double>(size | signs_[index] | (wrong != 0 ? UINT64_MAX : 0));
  }
  return std::span(values_).first(count);
}

}  // namespace sagitta::recording
