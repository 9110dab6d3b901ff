#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>

namespace pqdif {

// In the byte order of a file: the first three groups are little-endian.
struct Guid {
  static constexpr size_t kBytes = 16;
  static constexpr size_t kCharacters = 36;

  // Where each byte stands in the text.
  static constexpr size_t kPlaces[kBytes]{6,  4,  2,  0,  11, 9,  16, 14,
                                          19, 21, 24, 26, 28, 30, 32, 34};

  uint8_t bytes[kBytes]{};

  bool operator==(const Guid&) const = default;
};

// From "4a111440-e49f-11cf-9900-505144494600". A mistake in a constant does not compile.
constexpr Guid guid(const char (&text)[Guid::kCharacters + 1]) {
  const auto digit = [](char c) {
    if (c >= '0' && c <= '9') {
      return c - '0';
    }
    return c >= 'a' && c <= 'f' ? c - 'a' + 10 : throw std::invalid_argument("not a GUID");
  };
  Guid result;
  for (size_t index = 0; index < Guid::kBytes; ++index) {
    const size_t place = Guid::kPlaces[index];
    result.bytes[index] = static_cast<uint8_t>(16 * digit(text[place]) + digit(text[place + 1]));
  }
  return result;
}

inline std::string to_string(const Guid& value) {
  constexpr char kDigits[] = "0123456789abcdef";
  std::string text(Guid::kCharacters, '-');
  for (size_t index = 0; index < Guid::kBytes; ++index) {
    text[Guid::kPlaces[index]] = kDigits[value.bytes[index] / 16];
    text[Guid::kPlaces[index] + 1] = kDigits[value.bytes[index] % 16];
  }
  return text;
}

}  // namespace pqdif
