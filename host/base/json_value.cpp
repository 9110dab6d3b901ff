#include "host/base/json_value.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <array>
#include <charconv>
#include <cmath>

#include "host/base/json_writer.hpp"

namespace sagitta {
namespace {

using nlohmann::ordered_json;

constexpr double kLargestExactInteger = 0x1p53;

// The double nearest to `value` as to_chars prints it, which then prints with the same digits.
template <typename Number, typename... Format>
double as_printed(Number value, Format... format) {
  std::array<char, 400> digits{};
  const auto printed =
      std::to_chars(digits.data(), digits.data() + digits.size(), value, format...);
  double result = value;
  std::from_chars(digits.data(), printed.ptr, result);
  return result;
}

std::string print_json(const ordered_json& value, int indent) {
  return value.dump(indent, ' ', /*ensure_ascii=*/false, ordered_json::error_handler_t::replace);
}

// The library alone prints about one fraction in a thousand with needless digits, such as
// 45.214696000000004 for 45.214696, which would undo the rounding of a result.
void write_tree(const ordered_json& value, JsonWriter& writer) {
  if (value.is_object()) {
    writer.begin_object();
    for (const auto& [key, member] : value.get_ref<const ordered_json::object_t&>()) {
      write_tree(member, writer.key(key));
    }
    writer.end_object();
  } else if (value.is_array()) {
    writer.begin_array();
    for (const ordered_json& item : value) {
      write_tree(item, writer);
    }
    writer.end_array();
  } else if (value.is_number_float() && value != std::floor(value.get<double>())) {
    writer.printed(fmt::format("{}", value.get<double>()));
  } else {
    writer.printed(print_json(value, -1));
  }
}

}  // namespace

Json::Json() : value_(std::make_unique<ordered_json>()) {}

Json::Json(bool value) : value_(std::make_unique<ordered_json>(value)) {}

Json::Json(int64_t value) : value_(std::make_unique<ordered_json>(value)) {}

Json::Json(double value) : Json() {
  if (std::abs(value) < kLargestExactInteger && value == std::floor(value)) {
    *value_ = static_cast<int64_t>(value);
  } else if (std::isfinite(value)) {
    *value_ = value;
  }
}

Json::Json(float value) : Json(as_printed(value, std::chars_format::scientific)) {}

Json::Json(std::string_view text) : value_(std::make_unique<ordered_json>(text)) {}

Json::Json(const Json& other) : value_(std::make_unique<ordered_json>(*other.value_)) {}

Json::Json(Json&& other) noexcept = default;

Json& Json::operator=(Json other) noexcept {
  value_.swap(other.value_);
  return *this;
}

Json::~Json() = default;

Json Json::array() {
  Json result;
  *result.value_ = ordered_json::array();
  return result;
}

Json Json::object(std::initializer_list<Member> members) {
  Json result;
  *result.value_ = ordered_json::object();
  result.value_->get_ref<ordered_json::object_t&>().reserve(members.size());
  for (const auto& [key, value] : members) {
    result.add(key, value);
  }
  return result;
}

Json Json::rounded(double value, int decimals) {
  const double nearest = as_printed(value, std::chars_format::fixed, decimals);
  Json result(nearest);
  if (decimals > 0 && !result.is_null()) {
    *result.value_ = nearest;
  }
  return result;
}

Json Json::significant(double value, int digits) {
  return as_printed(value, std::chars_format::general, digits);
}

Json Json::parse(std::string_view text) {
  Json result;
  *result.value_ = ordered_json::parse(text);
  return result;
}

Json& Json::append(Json item) {
  value_->push_back(std::move(*item.value_));
  return *this;
}

Json& Json::add(std::string_view key, Json value) {
  value_->get_ref<ordered_json::object_t&>().emplace_back(key, std::move(*value.value_));
  return *this;
}

Json& Json::add_members_of(Json other) {
  auto& members = value_->get_ref<ordered_json::object_t&>();
  for (auto& [key, value] : other.value_->get_ref<ordered_json::object_t&>()) {
    members.emplace_back(key, std::move(value));
  }
  return *this;
}

bool Json::is_null() const {
  return value_->is_null();
}

bool Json::operator==(const Json& other) const {
  return *value_ == *other.value_;
}

std::string Json::text() const {
  JsonWriter writer;
  write_tree(*value_, writer);
  return writer.take_text();
}

std::string Json::members_text() const {
  const std::string object = text();
  return object.substr(1, object.size() - 2);
}

std::string Json::indented_text() const {
  return print_json(*value_, 2);
}

Json time_or_null(std::optional<Utc> time) {
  return time ? Json(format_seconds(*time)) : Json();
}

}  // namespace sagitta
