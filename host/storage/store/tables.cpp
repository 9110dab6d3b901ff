#include "host/storage/store/tables.hpp"

#include <fmt/format.h>

#include "host/base/text.hpp"

namespace sagitta {
namespace {

template <typename Values>
std::string checksum_call(const Table& table, const Values& values) {
  return fmt::format("{}('{}', {})", table.is_chunked ? "chunk_checksums_of" : "checksum_of",
                     table.name, fmt::join(values, ", "));
}

}  // namespace

std::string Table::insert(std::string_view on_conflict) const {
  std::vector<std::string> parameters(split(columns, ',').size());
  for (size_t index = 0; index < parameters.size(); ++index) {
    parameters[index] = fmt::format("?{}", index + 1);
  }
  return fmt::format("INSERT OR {} INTO {} ({}, checksum) VALUES ({}, {})", on_conflict, name,
                     columns, fmt::join(parameters, ", "), checksum_call(*this, parameters));
}

std::string Table::update(const std::map<std::string_view, std::string_view>& changes) const {
  std::string assignments;
  std::vector<std::string_view> values = split(columns, ',');
  for (std::string_view& value : values) {
    if (const auto change = changes.find(value); change != changes.end()) {
      assignments += fmt::format("{} = {}, ", change->first, change->second);
      value = change->second;
    }
  }
  return fmt::format("UPDATE {} SET {}checksum = CASE WHEN {} THEN {} END", name, assignments,
                     verified(), checksum_call(*this, values));
}

std::string Table::select(std::string_view what) const {
  return fmt::format("SELECT {}, {} FROM {}", what, verified(), name);
}

std::string Table::checksum() const {
  return checksum_call(*this, std::array{columns});
}

std::string Table::verified() const {
  return fmt::format("verified('{}', checksum, {})", name, checksum());
}

}  // namespace sagitta
