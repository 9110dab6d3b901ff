#pragma once

#include <array>
#include <cstdint>
#include <stdexcept>
#include <string_view>

namespace pqdif {

// In the byte order of a file: the first three groups are little-endian.
struct Guid {
  std::array<uint8_t, 16> bytes{};

  bool operator==(const Guid&) const = default;
};

// From "4a111440-e49f-11cf-9900-505144494600". A mistake in a constant does not compile.
constexpr Guid guid(std::string_view text) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  constexpr std::array<size_t, 16> kPlaces{6,  4,  2,  0,  11, 9,  16, 14,
                                           19, 21, 24, 26, 28, 30, 32, 34};
  const auto digit = [&](size_t place) {
    const size_t value = text.size() == 36 ? kDigits.find(text[place]) : std::string_view::npos;
    return value != std::string_view::npos ? value : throw std::invalid_argument("not a GUID");
  };
  Guid result;
  for (size_t index = 0; index < kPlaces.size(); ++index) {
    result.bytes.at(index) =
        static_cast<uint8_t>(16 * digit(kPlaces.at(index)) + digit(kPlaces.at(index) + 1));
  }
  return result;
}

}  // namespace pqdif
