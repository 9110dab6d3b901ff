// Eight characters as one integer, the first in its lowest byte, to test them all at once.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

namespace sagitta::recording {

static_assert(std::endian::native == std::endian::little);

constexpr uint64_t in_each_byte(char byte) {
  return uint64_t{0x0101'0101'0101'0101} * static_cast<unsigned char>(byte);
}

inline uint64_t eight_bytes_at(const char* text) {
  uint64_t bytes = 0;
  std::memcpy(&bytes, text, sizeof bytes);
  return bytes;
}

// Sets the top bit of each byte that is at least `least`, which is 128 at most, and clears the
// rest.
constexpr uint64_t bytes_from(uint64_t bytes, unsigned char least) {
  constexpr uint64_t kLowBits = in_each_byte(0x7f);
  return (((bytes & kLowBits) + in_each_byte(static_cast<char>(128 - least))) | bytes) & ~kLowBits;
}

}  // namespace sagitta::recording
