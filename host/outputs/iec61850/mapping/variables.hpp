// The model as MMS variables (IEC 61850-8-1, 7.3): one structure for each node, in which the
// functional constraint comes before the object, as in PQA0MMXU1$MX$PhV$phsA.
#pragma once

#include "host/outputs/iec61850/mms/names.hpp"
#include "host/outputs/iec61850/model/model.hpp"

namespace sagitta::iec61850 {

struct Variable {
  std::string name;
  const Attribute* attribute = nullptr;  // Null for a node, a constraint or an object
  size_t point = 0;                      // The index of its point, or of its report control block
  size_t count = 0;                      // The number of elements of an array; otherwise 0
  std::vector<Variable> parts{};

  const Variable* part(std::string_view wanted) const;
};

Variable variable_of(const Attribute& attribute, size_t point);

// A variable, or a range of an array's elements.
struct Place {
  const Variable* variable;
  size_t element = 0;  // The index in the array that it is or lies in; a range's first
  size_t count = 0;    // 0 unless the result is an array
  std::string reference{};

  // encode() calls `leaf` for each attribute without parts, and joins the results into one value.
  using Leaf = std::function<std::string(const Attribute&, size_t point)>;
  std::string encode(const Leaf& leaf) const;
};

class Variables {
 public:
  // `model` must outlive this object. The control blocks go into LLN0, each under its
  // constraint.
  Variables(const Model& model, std::vector<std::pair<std::string_view, Variable>> blocks);

  const std::string& domain() const { return domain_; }
  const std::vector<std::string>& names() const { return names_; }

  std::optional<Place> find(const mms::Address& address) const;

  static std::string describe(const Variable& variable);

 private:
  std::string domain_;
  Variable root_;
  std::vector<std::string> names_;  // In sorted order
};

}  // namespace sagitta::iec61850
