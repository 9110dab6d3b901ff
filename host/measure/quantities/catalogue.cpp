#include "host/measure/quantities/catalogue.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <stdexcept>

#include "host/base/checksum.hpp"

namespace sagitta {
namespace {

using enum Aggregation;

constexpr std::array<std::string_view, 4> kSuffixes{"_min", "_avg", "_max", "_sum"};

std::vector<Statistic> statistics_of(Aggregation aggregation) {
  using enum Statistic;
  if (aggregation == kDirection) {
    return {kAverage};
  }
  return aggregation == kAdded ? std::vector{kSum} : std::vector{kMinimum, kAverage, kMaximum};
}

std::vector<Variable> list_variables() {
  std::vector<Variable> list;
  for (size_t quantity = 0; quantity < catalogue().size(); ++quantity) {
    for (const Statistic statistic : statistics_of(catalogue()[quantity].aggregation)) {
      list.push_back({quantity, statistic});
    }
  }
  return list;
}

std::vector<std::string> list_codes() {
  std::vector<std::string> codes;
  for (const Variable& variable : variables()) {
    const std::string_view suffix = kSuffixes.at(static_cast<size_t>(variable.statistic));
    codes.push_back(catalogue()[variable.quantity].code + std::string(suffix));
  }
  codes.emplace_back(kFlaggedCode);
  codes.emplace_back(kPltFlaggedCode);
  return codes;
}

std::map<std::string_view, size_t> index_quantities() {
  std::map<std::string_view, size_t> indexes;
  for (const Quantity& quantity : catalogue()) {
    indexes.emplace(quantity.code, indexes.size());
  }
  return indexes;
}

std::map<std::string_view, size_t> index_variables() {
  std::map<std::string_view, size_t> indexes;
  for (const std::string& code : variable_codes()) {
    indexes.emplace(code, indexes.size());
  }
  return indexes;
}

}  // namespace

std::optional<size_t> find_quantity(std::string_view code) {
  static const std::map<std::string_view, size_t> indexes = index_quantities();
  const auto found = indexes.find(code);
  return found == indexes.end() ? std::nullopt : std::optional(found->second);
}

size_t quantity_index(std::string_view code) {
  if (const std::optional<size_t> index = find_quantity(code)) {
    return *index;
  }
  throw std::logic_error(fmt::format("the catalogue has no quantity {}", code));
}

const Quantity& rms_quantity(uint32_t lane) {
  return catalogue()[quantity_index(kLaneNames.at(lane).code())];
}

std::vector<size_t> quantities_with(bool Quantity::* mark) {
  std::vector<size_t> indexes;
  for (size_t index = 0; index < catalogue().size(); ++index) {
    if (mark == nullptr || catalogue()[index].*mark) {
      indexes.push_back(index);
    }
  }
  return indexes;
}

std::vector<double> evaluate(const Readings& readings) {
  static const auto formulas = column_of(&Quantity::formula);
  std::vector<double> values(formulas.size());
  std::ranges::transform(formulas, values.begin(),
                         [&](const auto& formula) { return formula(readings); });
  return values;
}

const std::vector<Variable>& variables() {
  static const std::vector<Variable> list = list_variables();
  return list;
}

uint32_t catalogue_checksum() {
  uint32_t checksum = 0;
  for (const std::string& code : variable_codes()) {
    checksum = crc32_of(code, checksum);
  }
  return checksum;
}

const std::vector<std::string>& variable_codes() {
  static const std::vector<std::string> codes = list_codes();
  return codes;
}

std::optional<size_t> find_variable(std::string_view code) {
  static const std::map<std::string_view, size_t> indexes = index_variables();
  const auto found = indexes.find(code);
  return found == indexes.end() ? std::nullopt : std::optional(found->second);
}

size_t variable_index(std::string_view code) {
  if (const std::optional<size_t> index = find_variable(code)) {
    return *index;
  }
  throw std::logic_error(fmt::format("the catalogue has no variable {}", code));
}

}  // namespace sagitta
