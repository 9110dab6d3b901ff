#include "host/base/json.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>

#include "host/base/input_error.hpp"
#include "host/base/json_lines.hpp"
#include "host/base/text.hpp"

namespace sagitta {
namespace {

using nlohmann::json;

bool same_key(std::string_view a, std::string_view b) {
  return plain_key(a) == plain_key(b);
}

// Checked before parsing: the library's own hook for it makes long arrays quadratic.
bool nests_deeper_than(std::string_view text, int limit) {
  int depth = 0;
  bool in_string = false;
  for (size_t index = 0; index < text.size() && depth <= limit; ++index) {
    const char c = text[index];
    if (in_string) {
      in_string = c != '"';
      index += c == '\\' ? 1 : 0;
    } else {
      in_string = c == '"';
      depth += c == '[' || c == '{' ? 1 : 0;
      depth -= (c == ']' || c == '}') && depth > 0 ? 1 : 0;
    }
  }
  return depth > limit;
}

std::string dump(const json& value) {
  return value.dump(-1, ' ', /*ensure_ascii=*/false, json::error_handler_t::replace);
}

// A value of the wrong type is not shown, since it may be a password, or an address with one.
std::string kind_of(const json& value) {
  if (value.is_structured()) {
    return value.is_array() ? "a list" : "an object";
  }
  if (value.is_number()) {
    return "a number";
  }
  return value.is_string() ? "text" : dump(value);
}

// The library's message, without the piece of the document that it quotes.
std::string cause_of(const json::exception& error) {
  const std::string_view what = error.what();  // "[json.exception...] cause"
  const std::string_view cause = what.substr(what.find(']') + 2);
  return std::string(
      cause.substr(0, std::min(cause.find("; last read"), cause.find(" parsing '"))));
}

std::string describe(const json& value) {
  if (value.is_structured()) {
    return kind_of(value);
  }
  return value.is_string() ? quote(value.get_ref<const std::string&>()) : dump(value);
}

// Through a misplaced quote, a key may have taken in its value.
std::string key_alone(const std::string& name) {
  const size_t sign = name.find_first_of(":=");
  return sign != std::string::npos ? name.substr(0, sign + 1) + "***" : name;
}

// A string's text or a scalar's JSON, in lower case.
std::string word_of(const json& value) {
  return to_lower(trim(value.is_string() ? value.get<std::string>() : describe(value)));
}

}  // namespace

struct JsonField::Document {
  std::string origin;
  std::string text;
  json root;
};

JsonField::JsonField(std::shared_ptr<const Document> document, const json& value, std::string path)
    : document_(std::move(document)), value_(&value), path_(std::move(path)) {}

JsonField JsonField::parse(std::string_view text, const std::string& origin) {
  if (trim(text).empty()) {
    throw InputError("{}: empty; expected a JSON object", origin);
  }
  if (nests_deeper_than(text, kDeepestNesting)) {
    throw InputError("{}: nested more than {} levels deep", origin, kDeepestNesting);
  }
  try {
    const auto document =
        std::make_shared<const Document>(Document{origin, std::string(text), json::parse(text)});
    return {document, document->root, ""};
  } catch (const json::exception& error) {
    throw InputError("{}: {}", origin, cause_of(error));
  }
}

JsonField JsonField::child(const json& value, std::string path) const {
  return {document_, value, std::move(path)};
}

const json& JsonField::object() const {
  if (!value_->is_object()) {
    fail("expected an object, found " + kind_of(*value_));
  }
  return *value_;
}

std::optional<JsonField> JsonField::find(std::string_view key) const {
  std::optional<JsonField> found;
  for (const auto& [name, value] : object().get_ref<const json::object_t&>()) {
    if (same_key(name, key) && !value.is_null()) {
      if (found) {
        child(value, path_).fail(quote(key) + " is given twice");
      }
      found = child(value, fmt::format("{}{}{}", path_, path_.empty() ? "" : ".", key));
    }
  }
  return found;
}

JsonField JsonField::at(std::string_view key) const {
  auto found = find(key);
  if (!found) {
    fail(quote(key) + " is missing");
  }
  return *found;
}

void JsonField::allow_only(const std::vector<std::string_view>& keys) const {
  for (const auto& member : object().items()) {
    const std::string& name = member.key();
    if (std::ranges::none_of(keys, [&](std::string_view key) { return same_key(name, key); })) {
      child(member.value(), path_)
          .fail(fmt::format("unknown key {}; the keys are: {}", quote(key_alone(name)),
                            fmt::join(keys, ", ")));
    }
  }
}

std::vector<std::pair<std::string, JsonField>> JsonField::members() const {
  std::vector<std::pair<std::string, JsonField>> found;
  for (const auto& [name, value] : object().get_ref<const json::object_t&>()) {
    found.emplace_back(name, child(value, path_));
  }
  return found;
}

bool JsonField::is_array() const {
  return value_->is_array();
}

bool JsonField::is_text() const {
  return value_->is_string();
}

bool JsonField::is_off() const {
  const std::string word = word_of(*value_);
  return word == "false" || word == "off" || word == "no";
}

bool JsonField::boolean() const {
  const std::string word = word_of(*value_);
  const bool is_on = word == "true" || word == "on" || word == "yes" || word == "1";
  if (!is_on && !is_off() && word != "0") {
    fail("expected true or false, found " + describe(*value_));
  }
  return is_on;
}

std::vector<JsonField> JsonField::items(size_t most) const {
  if (!is_array()) {
    fail("expected a list, found " + kind_of(*value_));
  }
  if (value_->size() > most) {
    fail(fmt::format("has {} items, the limit is {}", value_->size(), most));
  }
  std::vector<JsonField> fields;
  for (const json& item : *value_) {
    fields.push_back(child(item, fmt::format("{}[{}]", path_, fields.size())));
  }
  return fields;
}

std::string JsonField::text() const {
  if (!value_->is_string()) {
    fail("expected text, found " + kind_of(*value_));
  }
  return value_->get<std::string>();
}

double JsonField::number(double low, double high) const {
  std::optional<double> value;
  if (value_->is_number()) {
    value = value_->get<double>();
  } else if (value_->is_string()) {
    value = parse_number(text());
  }
  if (!value || *value < low || *value > high) {
    fail(fmt::format("expected a number from {} to {}, found {}", low, high, describe(*value_)));
  }
  return *value;
}

int JsonField::integer(int low, int high) const {
  const double value = number(low, high);
  if (value != std::floor(value)) {
    fail("expected a whole number, found " + describe(*value_));
  }
  return static_cast<int>(value);
}

Utc JsonField::time() const {
  const auto parsed = value_->is_string() ? parse_iso_time(text()) : std::nullopt;
  if (!parsed) {
    fail("expected an ISO 8601 time such as 2026-01-31T22:20:00Z, found " + describe(*value_));
  }
  return *parsed;
}

std::string JsonField::to_json() const {
  return dump(*value_);
}

void JsonField::fail(const std::string& cause) const {
  std::string place = document_->origin;
  const bool has_lines = trim(document_->text).find_first_of("\r\n") != std::string_view::npos;
  if (has_lines && value_ != &document_->root) {
    place += fmt::format(": line {}", line_of(*value_, document_->root, document_->text));
  }
  throw InputError("{}: {}{}{}", place, path_, path_.empty() ? "" : ": ", cause);
}

std::string plain_key(std::string_view key) {
  std::string words = to_lower(trim(key));
  std::ranges::replace_if(words, [](char c) { return c == '_' || c == '-'; }, ' ');
  return words;
}

}  // namespace sagitta
