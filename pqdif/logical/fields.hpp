// Moves values between the fields of a structure and the elements of a collection. A Schema says
// which they are, by calling value() and list() from describe(). Internal to the library.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <utility>

#include "pqdif/logical/records.hpp"

namespace pqdif {

// Any physical type that holds the number will do: writers take liberties with them.
template <std::integral T>
std::optional<T> whole_number(const Element& element, size_t index = 0) {
  const double value = element.number(index).value_or(NAN);
  const bool fits = value == std::floor(value) && value >= std::numeric_limits<T>::min() &&
                    value <= std::numeric_limits<T>::max();
  return fits ? std::optional(static_cast<T>(value)) : std::nullopt;
}

inline std::optional<std::vector<uint32_t>> whole_numbers(const Element& element) {
  std::vector<uint32_t> values;
  while (const auto value = whole_number<uint32_t>(element, values.size())) {
    values.push_back(*value);
  }
  return values.size() == element.count() ? std::optional(values) : std::nullopt;
}

// Empty, with the element untouched, if it is not one T.
template <typename T>
std::optional<T> take_value(Element& element) {
  if constexpr (std::same_as<T, Element>) {
    return element.kind != Kind::kCollection ? std::optional(std::move(element)) : std::nullopt;
  } else if constexpr (std::same_as<T, std::string>) {
    return element.text();
  } else if constexpr (std::same_as<T, std::vector<uint32_t>>) {
    return element.kind == Kind::kVector ? whole_numbers(element) : std::nullopt;
  } else if (element.count() != 1) {
    return std::nullopt;
  } else if constexpr (std::same_as<T, Guid>) {
    return element.guid();
  } else if constexpr (std::same_as<T, Time>) {
    return element.time();
  } else if constexpr (std::same_as<T, double> || std::same_as<T, bool>) {
    const std::optional<double> number = element.number();
    return number ? std::optional(static_cast<T>(*number)) : std::nullopt;
  } else {
    return whole_number<T>(element);
  }
}

inline auto find_collection(Elements& elements, const Guid& tag) {
  return std::ranges::find_if(elements, [&](const Element& element) {
    return element.tag == tag && element.kind == Kind::kCollection;
  });
}

template <typename Schema>
class FieldReader {
 public:
  template <typename Structure>
  static Structure read(Elements elements) {
    Structure structure;
    FieldReader reader(std::move(elements));
    Schema::describe(reader, structure);
    reader.rest_.shrink_to_fit();
    structure.other = std::move(reader.rest_);
    return structure;
  }

  template <typename T>
  void value(const Guid& tag, std::optional<T>& field) {
    if (const auto found = std::ranges::find(rest_, tag, &Element::tag); found != rest_.end()) {
      field = take_value<T>(*found);
      if (field) {
        rest_.erase(found);
      }
    }
  }

  template <typename T>
  void value(const Guid& tag, T& field) {
    std::optional<T> found;
    value(tag, found);
    if (found) {
      field = std::move(*found);
    }
  }

  // Strangers in the list stay behind, in a collection with its tag.
  template <typename Structure>
  void list(const Guid& tag, const Guid& item_tag, std::vector<Structure>& items) {
    const auto found = find_collection(rest_, tag);
    if (found == rest_.end()) {
      return;
    }
    items.reserve(found->children.size());
    for (Element& child : std::exchange(found->children, {})) {
      if (child.tag == item_tag && child.kind == Kind::kCollection) {
        items.push_back(read<Structure>(std::move(child.children)));
      } else {
        found->children.push_back(std::move(child));
      }
    }
    if (found->children.empty()) {
      rest_.erase(found);
    }
  }

 private:
  explicit FieldReader(Elements elements) : rest_(std::move(elements)) {}

  Elements rest_;
};

template <typename Schema>
class FieldWriter {
 public:
  // Leaves the structure empty.
  template <typename Structure>
  static Elements write(Structure& structure) {
    FieldWriter writer(std::move(structure.other));
    Schema::describe(writer, structure);
    std::ranges::move(writer.rest_, std::back_inserter(writer.written_));
    return std::move(writer.written_);
  }

  template <typename T>
  void value(const Guid& tag, std::optional<T>& field) {
    if (field) {
      written_.push_back(make(tag, *field));
    }
  }

  // A default gives way to an element with its tag that could not be read.
  template <typename T>
  void value(const Guid& tag, T& field) {
    const auto kept = std::ranges::find(rest_, tag, &Element::tag);
    if (kept == rest_.end() || take_value<T>(*kept)) {
      written_.push_back(make(tag, field));
    }
  }

  template <typename Structure>
  void list(const Guid& tag, const Guid& item_tag, std::vector<Structure>& items) {
    Elements children;
    children.reserve(items.size());
    for (Structure& item : items) {
      children.push_back(collection(item_tag, write(item)));
    }
    if (const auto strangers = find_collection(rest_, tag); strangers != rest_.end()) {
      std::ranges::move(strangers->children, std::back_inserter(children));
      rest_.erase(strangers);
    }
    written_.push_back(collection(tag, std::move(children)));
  }

 private:
  explicit FieldWriter(Elements rest) : rest_(std::move(rest)) {}

  static Element make(const Guid& tag, const Storable auto& value) { return scalar(tag, value); }
  static Element make(const Guid& tag, const std::string& value) { return text(tag, value); }
  static Element make(const Guid& tag, const std::vector<uint32_t>& values) {
    return vector(tag, values);
  }
  static Element make(const Guid& /*tag*/, Element& element) { return std::move(element); }

  Elements written_;
  Elements rest_;
};

}  // namespace pqdif
