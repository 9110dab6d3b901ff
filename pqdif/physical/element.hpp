// The physical layer of IEEE 1159.3: a record is a tree of tagged collections, scalars and vectors.
#pragma once

#include <bit>
#include <chrono>
#include <complex>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pqdif/ids/guid.hpp"

namespace pqdif {

static_assert(std::endian::native == std::endian::little,
              "values are copied as they lie in memory");

enum class Kind : uint8_t { kCollection = 1, kScalar = 2, kVector = 3 };

enum class PhysicalType : uint8_t {
  kNone = 0,
  kBoolean1 = 1,
  kBoolean2 = 2,
  kBoolean4 = 3,
  kChar1 = 10,
  kChar2 = 11,
  kInteger1 = 20,
  kInteger2 = 21,
  kInteger4 = 22,
  kUnsigned1 = 30,
  kUnsigned2 = 31,
  kUnsigned4 = 32,
  kReal4 = 40,
  kReal8 = 41,
  kComplex8 = 42,
  kComplex16 = 43,
  kTimestamp = 50,
  kGuid = 60,
};

// The bytes of one value; 0 for a type that does not exist.
size_t size_of(PhysicalType type);

// As in the standard: "UNS_INTEGER4".
std::string_view name_of(PhysicalType type);

using Time = std::chrono::sys_time<std::chrono::nanoseconds>;

struct Element {
  Guid tag;
  Kind kind = Kind::kCollection;
  PhysicalType type = PhysicalType::kNone;
  std::string bytes{};  // A scalar's or a vector's values, as stored
  std::vector<Element> children{};

  bool operator==(const Element&) const = default;

  size_t count() const;  // Of values
  bool is_text() const { return type == PhysicalType::kChar1 || type == PhysicalType::kChar2; }
  bool is_complex() const {
    return type == PhysicalType::kComplex8 || type == PhysicalType::kComplex16;
  }

  // Each is empty if there is no such value, or it is of another sort. Booleans are numbers.
  std::optional<double> number(size_t index = 0) const;
  std::optional<std::complex<double>> complex(size_t index = 0) const;
  std::optional<Guid> guid(size_t index = 0) const;
  std::optional<Time> time(size_t index = 0) const;  // Also empty beyond 2250

  // Up to the first NUL. CHAR2 becomes UTF-8. CHAR1 is as stored, which may be in any code page.
  std::optional<std::string> text() const;
};

// The first with this tag, or null.
const Element* find(const std::vector<Element>& elements, const Guid& tag);

// The physical type that holds a C++ type.
template <typename T>
inline constexpr PhysicalType kTypeOf = PhysicalType::kNone;
// clang-format off
template <> inline constexpr auto kTypeOf<bool> = PhysicalType::kBoolean4;
template <> inline constexpr auto kTypeOf<char16_t> = PhysicalType::kChar2;
template <> inline constexpr auto kTypeOf<int8_t> = PhysicalType::kInteger1;
template <> inline constexpr auto kTypeOf<int16_t> = PhysicalType::kInteger2;
template <> inline constexpr auto kTypeOf<int32_t> = PhysicalType::kInteger4;
template <> inline constexpr auto kTypeOf<uint8_t> = PhysicalType::kUnsigned1;
template <> inline constexpr auto kTypeOf<uint16_t> = PhysicalType::kUnsigned2;
template <> inline constexpr auto kTypeOf<uint32_t> = PhysicalType::kUnsigned4;
template <> inline constexpr auto kTypeOf<float> = PhysicalType::kReal4;
template <> inline constexpr auto kTypeOf<double> = PhysicalType::kReal8;
template <> inline constexpr auto kTypeOf<std::complex<float>> = PhysicalType::kComplex8;
template <> inline constexpr auto kTypeOf<std::complex<double>> = PhysicalType::kComplex16;
template <> inline constexpr auto kTypeOf<Time> = PhysicalType::kTimestamp;
template <> inline constexpr auto kTypeOf<Guid> = PhysicalType::kGuid;
// clang-format on

template <typename T>
concept Storable = kTypeOf<T> != PhysicalType::kNone;

template <typename T>
void append_bytes(std::string& bytes, const T& value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

inline void append_bytes(std::string& bytes, bool value) {
  append_bytes(bytes, uint32_t{value ? 1U : 0U});
}

// Throws an Error for a time before day 0.
void append_bytes(std::string& bytes, Time value);

// The caller makes sure that the bytes are there.
template <typename T>
T read_bytes(std::string_view bytes, size_t offset) {
  T value;
  std::memcpy(&value, bytes.data() + offset, sizeof value);
  return value;
}

Element collection(const Guid& tag, std::vector<Element> children);

template <Storable T>
Element scalar(const Guid& tag, const T& value) {
  Element element{tag, Kind::kScalar, kTypeOf<T>, {}, {}};
  append_bytes(element.bytes, value);
  return element;
}

template <Storable T>
Element vector(const Guid& tag, const std::vector<T>& values) {
  Element element{tag, Kind::kVector, kTypeOf<T>, {}, {}};
  element.bytes.reserve(values.size() * size_of(element.type));
  for (const T value : values) {
    append_bytes(element.bytes, value);
  }
  return element;
}

// The text ends at its first NUL, if it has one.
Element text(const Guid& tag, std::string_view value);

}  // namespace pqdif
