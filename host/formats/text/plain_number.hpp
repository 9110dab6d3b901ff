// A fast way through the numbers that programs write, such as -12.5 and 1.25e-03.
#pragma once

#include <array>
#include <charconv>
#include <cstdint>

namespace sagitta::recording {

// A double holds each of these exactly.
constexpr std::array<double, 23> kPowersOfTen{1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                              1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                              1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

inline bool is_digit(char c) {
  return static_cast<unsigned char>(c - '0') < 10;
}

// Appends the digits at `text` to `value`, modulo 2^64, and returns where they end.
inline const char* take_digits(const char* text, uint64_t& value) {
  for (; is_digit(*text); ++text) {
    value = 10 * value + static_cast<uint64_t>(*text - '0');
  }
  return text;
}

// Reads the number at `text`, which something else must follow. It returns where the number ends,
// or null if parse_written_number() must decide; the value is always that function's.
//
// Up to 15 digits are exact in a double, so one product or quotient rounds correctly (Clinger).
inline const char* read_plain_number(const char* text, char decimal_mark, double& value) {
  constexpr ptrdiff_t kExactDigits = 15;
  const bool is_negative = *text == '-';
  const char* first = text + (is_negative || *text == '+' ? 1 : 0);
  uint64_t digits = 0;
  const char* whole_end = take_digits(first, digits);
  const char* end = *whole_end == decimal_mark ? take_digits(whole_end + 1, digits) : whole_end;
  const ptrdiff_t decimals = end == whole_end ? 0 : end - whole_end - 1;
  ptrdiff_t power = -decimals;
  if (*end == 'e' || *end == 'E') {
    const char sign = end[1];
    const char* start = end + (sign == '-' || sign == '+' ? 2 : 1);
    uint64_t exponent = 0;
    end = take_digits(start, exponent);
    if (end == start || end > start + 3) {
      return nullptr;
    }
    power += (sign == '-' ? -1 : 1) * static_cast<ptrdiff_t>(exponent);
  }
  if (whole_end == first) {
    return nullptr;
  }
  constexpr ptrdiff_t kLargestPower = kPowersOfTen.size() - 1;
  if (whole_end - first + decimals <= kExactDigits && power >= -kLargestPower &&
      power <= kLargestPower) {
    const auto exact = static_cast<double>(static_cast<int64_t>(digits));
    value = power < 0 ? exact / kPowersOfTen[-power] : exact * kPowersOfTen[power];
  } else if (const auto [stop, error] = std::from_chars(first, end, value);
             decimal_mark != '.' || stop != end || error != std::errc()) {
    return nullptr;
  }
  value = is_negative ? -value : value;
  return end;
}

}  // namespace sagitta::recording
