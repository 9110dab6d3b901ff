// The physical layer of IEEE 1159.3: a record is a tree of tagged collections, scalars and vectors.
#pragma once

#include <bit>
#include <chrono>
#include <string>
#include <string_view>
#include <vector>

#include "pqdif/guid.hpp"

namespace pqdif {

static_assert(std::endian::native == std::endian::little,
              "values are copied as they lie in memory");

enum class Kind : uint8_t { kCollection = 1, kScalar = 2, kVector = 3 };

enum class PhysicalType : uint8_t {
  kNone = 0,
  kBoolean4 = 3,
  kChar1 = 10,
  kUnsigned4 = 32,
  kReal8 = 41,
  kTimestamp = 50,
  kGuid = 60,
};

using Time = std::chrono::sys_time<std::chrono::nanoseconds>;

struct Element {
  Guid tag;
  Kind kind = Kind::kCollection;
  PhysicalType type = PhysicalType::kNone;
  uint32_t count = 0;  // Of a vector's values
  std::string bytes;   // A scalar's or a vector's values, as stored
  std::vector<Element> children;
};

Element collection(const Guid& tag, std::vector<Element> children);

Element scalar(const Guid& tag, bool value);
Element scalar(const Guid& tag, uint32_t value);
Element scalar(const Guid& tag, double value);
Element scalar(const Guid& tag, const Guid& value);
Element scalar(const Guid& tag, Time value);

Element series(const Guid& tag, const std::vector<uint32_t>& values);
Element series(const Guid& tag, const std::vector<double>& values);

// The text ends at its first NUL, if it has one.
Element text(const Guid& tag, std::string_view value);

template <typename T>
void append_bytes(std::string& bytes, const T& value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

}  // namespace pqdif
