// JSON that the program writes. nlohmann/json holds it, behind this class because its
// templates would cost every source that writes JSON several seconds of compiling.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include <concepts>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "host/base/json.hpp"

namespace sagitta {

// An object keeps its members in the order in which they were added. A number that is not finite
// is null, and bytes that are not UTF-8 become U+FFFD.
class Json {
 public:
  using Member = std::pair<std::string_view, Json>;

  Json();  // null
  Json(bool value);
  Json(int64_t value);
  Json(double value);  // A whole number has no decimal point
  Json(float value);   // With the fewest digits that give the float back
  Json(std::string_view text);
  Json(const std::string& text) : Json(std::string_view(text)) {}
  Json(const char* text) : Json(std::string_view(text)) {}

  template <std::integral Integer>
  Json(Integer value) : Json(static_cast<int64_t>(value)) {}

  // null if it is empty.
  template <typename Value>
  Json(const std::optional<Value>& value) : Json(value ? Json(*value) : Json()) {}

  template <typename Item>
  Json(const std::vector<Item>& items) : Json(array()) {
    for (const Item& item : items) {
      append(item);
    }
  }

  Json(const Json& other);
  Json(Json&& other) noexcept;
  Json& operator=(Json other) noexcept;
  ~Json();

  static Json array();
  static Json object(std::initializer_list<Member> members = {});

  // `value` rounded to so many decimals; with none it is a whole number.
  static Json rounded(double value, int decimals);

  // `value` rounded to so many significant digits.
  static Json significant(double value, int digits);

  // For JSON that this program wrote or has checked. A user's JSON goes through JsonField.
  static Json parse(std::string_view text);

  Json& append(Json item);

  // The key must be new to the object. It is not looked for, so that a large object is quick.
  Json& add(std::string_view key, Json value);
  Json& add_members_of(Json other);

  bool is_null() const;
  bool operator==(const Json& other) const;

  // On one line.
  std::string text() const;

  // The text of an object without its braces, for JsonWriter to put into another object.
  std::string members_text() const;

  // With a line for each member and item.
  std::string indented_text() const;

 private:
  std::unique_ptr<nlohmann::ordered_json> value_;
};

// To the second.
Json time_or_null(std::optional<Utc> time);

}  // namespace sagitta
