#include "host/outputs/iec61850/mapping/variables.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/base/text.hpp"
#include "host/outputs/iec61850/model/basic_types.hpp"

namespace sagitta::iec61850 {
namespace {

using namespace ber;

// The functional constraints, in the order of IEC 61850-8-1.
constexpr std::array<std::string_view, 10> kConstraints{"MX", "ST", "CO", "CF", "DC",
                                                        "SP", "RP", "BR", "GO", "EX"};

// Adds the objects that have any attribute with this functional constraint.
void add_objects(const std::vector<Object>& objects, std::string_view constraint,
                 Variable& parent) {
  for (const Object& object : objects) {
    Variable variable{object.name, nullptr, object.point, object.count};
    add_objects(object.objects, constraint, variable);
    for (const Attribute& attribute : object.attributes) {
      if (attribute.constraint == constraint) {
        variable.parts.push_back(variable_of(attribute, object.point));
      }
    }
    if (!variable.parts.empty()) {
      parent.parts.push_back(std::move(variable));
    }
  }
}

// The parts of an array's elements have no names of their own.
void list_names(const Variable& parent, const std::string& prefix,
                std::vector<std::string>& names) {
  for (const Variable& variable : parent.parts) {
    names.push_back(prefix + variable.name);
    if (variable.count == 0) {
      list_names(variable, names.back() + '$', names);
    }
  }
}

bool enter(Place& place, std::string_view path) {
  for (const std::string_view name : split(path, '$')) {
    const Variable* part = place.count == 0 ? place.variable->part(name) : nullptr;
    if (part == nullptr) {
      return false;
    }
    place.variable = part;
    place.count = part->count;
  }
  return true;
}

bool select(Place& place, const mms::Step& step) {
  const int64_t available = static_cast<int64_t>(place.count) - std::max<int64_t>(step.index, 0);
  const int64_t count = step.count.value_or(1) == 0 ? available : step.count.value_or(1);
  if (step.index < 0 || count < 1 || count > available) {
    return false;
  }
  place.element = step.index;
  place.count = step.count ? count : 0;
  return true;
}

}  // namespace

Variable variable_of(const Attribute& attribute, size_t point) {
  Variable variable{std::string(attribute.name), &attribute, point};
  for (const Attribute& part : attribute.parts) {
    variable.parts.push_back(variable_of(part, point));
  }
  return variable;
}

const Variable* Variable::part(std::string_view wanted) const {
  const auto found = std::ranges::find(parts, wanted, &Variable::name);
  return found != parts.end() ? &*found : nullptr;
}

std::string Place::encode(const Leaf& leaf) const {
  if (variable->parts.empty()) {
    return leaf(*variable->attribute, variable->point + element);
  }
  std::string content;
  for (size_t index = 0; index < count; ++index) {
    content += Place{variable, element + index}.encode(leaf);
  }
  if (count > 0) {
    return constructed(mms::kArray, content);
  }
  for (const Variable& part : variable->parts) {
    content += Place{&part, element, part.count}.encode(leaf);
  }
  return constructed(mms::kStructure, content);
}

Variables::Variables(const Model& model, std::vector<std::pair<std::string_view, Variable>> blocks)
    : domain_(model.domain()) {
  for (const Node& node : model.nodes) {
    Variable& whole = root_.parts.emplace_back(Variable{node.name()});
    for (const std::string_view constraint : kConstraints) {
      Variable group{std::string(constraint)};
      add_objects(node.objects, constraint, group);
      for (auto& [kind, block] : blocks) {
        if (kind == constraint && &node == &model.nodes.front()) {
          group.parts.push_back(std::move(block));
        }
      }
      if (!group.parts.empty()) {
        whole.parts.push_back(std::move(group));
      }
    }
  }
  list_names(root_, "", names_);
  std::ranges::sort(names_);
}

std::optional<Place> Variables::find(const mms::Address& address) const {
  const mms::Name& name = address.name;
  Place place{&root_, 0, 0, domain_ + '/' + name.item};
  if (name.scope != mms::Scope::kDomain || name.domain != domain_ || !enter(place, name.item)) {
    return std::nullopt;
  }
  for (const mms::Step& step : address.steps) {
    const bool is_index = step.component.empty();
    if (!(is_index ? select(place, step) : enter(place, step.component))) {
      return std::nullopt;
    }
    place.reference += is_index ? fmt::format("({})", step.index) : '$' + step.component;
  }
  return place;
}

std::string Variables::describe(const Variable& variable) {
  if (variable.parts.empty()) {
    return iec61850::describe(variable.attribute->type);
  }
  std::string components;
  for (const Variable& part : variable.parts) {
    components += constructed(
        kSequence, primitive(context(0), part.name) + constructed(context(1), describe(part)));
  }
  std::string structure = constructed(mms::kStructure, constructed(context(1), components));
  if (variable.count == 0) {
    return structure;
  }
  return constructed(mms::kArray, integer(context(1), static_cast<int64_t>(variable.count)) +
                                      constructed(context(2), structure));
}

}  // namespace sagitta::iec61850
