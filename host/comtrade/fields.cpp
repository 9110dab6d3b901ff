#include "host/comtrade/fields.hpp"

#include <algorithm>
#include <string>

#include "host/base/text.hpp"

namespace sagitta::comtrade {

char detect_separator(std::string_view line) {
  if (line.find(';') != std::string_view::npos) {
    return ';';
  }
  return std::ranges::count(trim(line), '\t') > std::ranges::count(line, ',') ? '\t' : ',';
}

void Fields::assign(std::string_view line, char separator) {
  split(line, separator, fields_);
  for (std::string_view& field : fields_) {
    if (field.size() >= 2 && field.front() == '"' && field.back() == '"') {
      field = trim(field.substr(1, field.size() - 2));
    }
  }
}

bool Fields::blank() const {
  return std::ranges::all_of(fields_, &std::string_view::empty);
}

std::optional<double> Fields::number(size_t index) const {
  if (const auto value = parse_number(text(index))) {
    return value;
  }
  std::string with_point(text(index));
  std::ranges::replace(with_point, ',', '.');
  return parse_number(with_point);
}

}  // namespace sagitta::comtrade
