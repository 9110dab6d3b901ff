#include "pqdif/physical/element.hpp"

#include <algorithm>
#include <cmath>

#include "pqdif/physical/error.hpp"

namespace pqdif {
namespace {

using enum PhysicalType;

// Day 0 is 30 December 1899, as every writer has it, whatever the standard's text says.
constexpr int64_t kDayOf1970 = 25569;
constexpr int64_t kLastDay = 128'200;  // In 2250; nanoseconds since 1970 overflow in 2262
constexpr double kMostSeconds = 1e8;   // Writers let them run on past midnight

struct TypeRow {
  PhysicalType type;
  size_t size;
  std::string_view name;
};

constexpr TypeRow kTypes[]{
    {kReal8, 8, "REAL8"},
    {kReal4, 4, "REAL4"},
    {kInteger1, 1, "INTEGER1"},
    {kInteger2, 2, "INTEGER2"},
    {kInteger4, 4, "INTEGER4"},
    {kUnsigned1, 1, "UNS_INTEGER1"},
    {kUnsigned2, 2, "UNS_INTEGER2"},
    {kUnsigned4, 4, "UNS_INTEGER4"},
    {kBoolean1, 1, "BOOLEAN1"},
    {kBoolean2, 2, "BOOLEAN2"},
    {kBoolean4, 4, "BOOLEAN4"},
    {kChar1, 1, "CHAR1"},
    {kChar2, 2, "CHAR2"},
    {kComplex8, 8, "COMPLEX8"},
    {kComplex16, 16, "COMPLEX16"},
    {kTimestamp, 12, "TIMESTAMPPQDIF"},
    {kGuid, 16, "GUID"},
};

TypeRow row_of(PhysicalType type) {
  const auto* row = std::ranges::find(kTypes, type, &TypeRow::type);
  return row != std::end(kTypes) ? *row : TypeRow{type, 0, ""};
}

template <typename T>
std::optional<T> value_at(std::string_view bytes, size_t index) {
  if (index >= bytes.size() / sizeof(T)) {
    return std::nullopt;
  }
  return read_bytes<T>(bytes, index * sizeof(T));
}

void append_utf8(std::string& text, uint32_t point) {
  constexpr uint32_t kLeads[]{0x00, 0xc0, 0xe0, 0xf0};
  const int trailing = int{point >= 0x80} + int{point >= 0x800} + int{point >= 0x10000};
  text += static_cast<char>(kLeads[trailing] | point >> (6 * trailing));
  for (int byte = trailing - 1; byte >= 0; --byte) {
    text += static_cast<char>(0x80 | (point >> (6 * byte) & 0x3f));
  }
}

std::string from_utf16(std::string_view bytes) {
  constexpr uint32_t kReplacement = 0xfffd;
  const auto unit = [&](size_t index) -> uint32_t {
    return value_at<uint16_t>(bytes, index).value_or(0);
  };
  std::string text;
  for (size_t index = 0; unit(index) != 0; ++index) {
    uint32_t point = unit(index);
    if ((point & 0xfc00) == 0xd800 && (unit(index + 1) & 0xfc00) == 0xdc00) {
      point = 0x10000 + ((point & 0x3ff) << 10 | (unit(++index) & 0x3ff));
    } else if ((point & 0xf800) == 0xd800) {
      point = kReplacement;
    }
    append_utf8(text, point);
  }
  return text;
}

}  // namespace

size_t size_of(PhysicalType type) {
  return row_of(type).size;
}

std::string_view name_of(PhysicalType type) {
  return row_of(type).name;
}

size_t Element::count() const {
  const size_t size = size_of(type);
  return size == 0 ? 0 : bytes.size() / size;
}

std::optional<double> Element::number(size_t index) const {
  switch (type) {
    case kBoolean1:
    case kUnsigned1:
      return value_at<uint8_t>(bytes, index);
    case kBoolean2:
    case kUnsigned2:
      return value_at<uint16_t>(bytes, index);
    case kBoolean4:
    case kUnsigned4:
      return value_at<uint32_t>(bytes, index);
    case kInteger1:
      return value_at<int8_t>(bytes, index);
    case kInteger2:
      return value_at<int16_t>(bytes, index);
    case kInteger4:
      return value_at<int32_t>(bytes, index);
    case kReal4:
      return value_at<float>(bytes, index);
    case kReal8:
      return value_at<double>(bytes, index);
    default:
      return std::nullopt;
  }
}

std::optional<std::complex<double>> Element::complex(size_t index) const {
  if (type == kComplex8) {
    return value_at<std::complex<float>>(bytes, index);
  }
  return type == kComplex16 ? value_at<std::complex<double>>(bytes, index) : std::nullopt;
}

std::optional<Guid> Element::guid(size_t index) const {
  return type == kGuid ? value_at<Guid>(bytes, index) : std::nullopt;
}

std::optional<Time> Element::time(size_t index) const {
  if (type != kTimestamp || index >= count()) {
    return std::nullopt;
  }
  const size_t offset = index * size_of(type);
  const int64_t day = read_bytes<uint32_t>(bytes, offset);
  const auto seconds = read_bytes<double>(bytes, offset + sizeof(uint32_t));
  if (day > kLastDay || std::isnan(seconds) || std::abs(seconds) > kMostSeconds) {
    return std::nullopt;
  }
  return std::chrono::sys_days(std::chrono::days(day - kDayOf1970)) +
         std::chrono::round<Time::duration>(std::chrono::duration<double>(seconds));
}

std::optional<std::string> Element::text() const {
  if (!is_text()) {
    return std::nullopt;
  }
  return type == kChar2 ? from_utf16(bytes) : bytes.substr(0, bytes.find('\0'));
}

const Element* find(const std::vector<Element>& elements, const Guid& tag) {
  const auto found = std::ranges::find(elements, tag, &Element::tag);
  return found != elements.end() ? &*found : nullptr;
}

void append_bytes(std::string& bytes, Time value) {
  const auto midnight = std::chrono::floor<std::chrono::days>(value);
  const int64_t day = midnight.time_since_epoch().count() + kDayOf1970;
  if (day < 0) {
    throw Error("a time before 30 December 1899 cannot be stored");
  }
  append_bytes(bytes, static_cast<uint32_t>(day));
  append_bytes(bytes, std::chrono::duration<double>(value - midnight).count());
}

Element collection(const Guid& tag, std::vector<Element> children) {
  return {tag, Kind::kCollection, kNone, {}, std::move(children)};
}

Element text(const Guid& tag, std::string_view value) {
  return {tag, Kind::kVector, kChar1, std::string(value.substr(0, value.find('\0'))) + '\0', {}};
}

}  // namespace pqdif
