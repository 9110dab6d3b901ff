#include "pqdif/element.hpp"

namespace pqdif {
namespace {

// Day 0 is 30 December 1899, as every writer has it, whatever the standard's text says.
constexpr int64_t kDayOf1970 = 25569;

template <typename T>
Element make_scalar(const Guid& tag, PhysicalType type, const T& value) {
  Element element{tag, Kind::kScalar, type, 0, {}, {}};
  append_bytes(element.bytes, value);
  return element;
}

template <typename Values>
Element make_vector(const Guid& tag, PhysicalType type, const Values& values) {
  Element element{tag, Kind::kVector, type, static_cast<uint32_t>(values.size()), {}, {}};
  for (const auto& value : values) {
    append_bytes(element.bytes, value);
  }
  return element;
}

}  // namespace

Element collection(const Guid& tag, std::vector<Element> children) {
  return {tag, Kind::kCollection, PhysicalType::kNone, 0, {}, std::move(children)};
}

Element scalar(const Guid& tag, bool value) {
  return make_scalar(tag, PhysicalType::kBoolean4, uint32_t{value ? 1U : 0U});
}

Element scalar(const Guid& tag, uint32_t value) {
  return make_scalar(tag, PhysicalType::kUnsigned4, value);
}

Element scalar(const Guid& tag, double value) {
  return make_scalar(tag, PhysicalType::kReal8, value);
}

Element scalar(const Guid& tag, const Guid& value) {
  return make_scalar(tag, PhysicalType::kGuid, value);
}

Element scalar(const Guid& tag, Time value) {
  const auto midnight = std::chrono::floor<std::chrono::days>(value);
  const auto day = static_cast<uint32_t>(midnight.time_since_epoch().count() + kDayOf1970);
  Element element = make_scalar(tag, PhysicalType::kTimestamp, day);
  append_bytes(element.bytes, std::chrono::duration<double>(value - midnight).count());
  return element;
}

Element series(const Guid& tag, const std::vector<uint32_t>& values) {
  return make_vector(tag, PhysicalType::kUnsigned4, values);
}

Element series(const Guid& tag, const std::vector<double>& values) {
  return make_vector(tag, PhysicalType::kReal8, values);
}

Element text(const Guid& tag, std::string_view value) {
  return make_vector(tag, PhysicalType::kChar1,
                     std::string(value.substr(0, value.find('\0'))) + '\0');
}

}  // namespace pqdif
