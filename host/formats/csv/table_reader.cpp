#include "host/formats/csv/table_reader.hpp"

#include <algorithm>

#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/formats/text/numbers.hpp"

namespace sagitta::recording::csv {

TableReader::TableReader(const Input& input, const Table& table) : table_(table), lines_(input) {
  lines_.skip(table.lines_before);
}

bool TableReader::next_line() {
  follows_headings_ = false;
  while (lines_.next(line_)) {
    fields_.assign(line_, table_.separator);
    if (std::ranges::count(table_.headings, line_) > 0) {
      follows_headings_ = true;
    } else if (!fields_.blank() && !is_comment(line_)) {
      return true;
    }
  }
  return false;
}

// A surplus number may have shifted the others. A surplus word begins a remark or a setting.
bool TableReader::has_every_column() const {
  size_t surplus = table_.columns;
  while (surplus < fields_.size() && fields_.text(surplus).empty()) {
    ++surplus;
  }
  return fields_.size() >= table_.required_columns &&
         (surplus >= fields_.size() || is_word(fields_.text(surplus)));
}

// Left of an empty first column, a setting has its name.
bool TableReader::has_label() const {
  return table_.first_data_column == 1 && table_.first_column_is_empty && is_word(fields_.text(0));
}

bool TableReader::starts_with_value() const {
  return !has_label() && is_value(fields_.text(table_.first_data_column));
}

bool TableReader::starts_like_data() const {
  if (has_label()) {
    return false;
  }
  const std::string_view first = fields_.text(table_.first_data_column);
  return first.substr(0, 1).find_first_of("0123456789+-.") == 0 || is_value(first) ||
         (says_missing(first) && values_in(fields_) > 0);
}

const Fields* TableReader::next() {
  constexpr size_t kMostFooterLines = 8;
  if (!next_line()) {
    return nullptr;
  }
  const bool is_whole = has_every_column();
  if (is_whole && starts_like_data()) {
    return &fields_;
  }
  if (starts_like_data() && !lines_.line_was_ended() && fields_.size() < table_.required_columns) {
    return nullptr;
  }
  const std::string fault =
      is_whole || values_in(fields_) == 0
          ? fmt::format("{}: expected a row of numbers, found {}", place(), quote(to_utf8(line_)))
          : fmt::format("{}: has {} fields, but the table has {} columns", place(), fields_.size(),
                        table_.columns);
  // The line begins a footer, such as a row of sums, if no data follow. It begins the settings of a
  // further segment if those end in the table's headings.
  for (size_t count = 0; count < kMostTitleLines && !starts_with_value(); ++count) {
    if (!next_line()) {
      if (count < kMostFooterLines) {
        return nullptr;
      }
      break;
    }
    if (follows_headings_ && has_every_column() && starts_like_data()) {
      ++further_segments_;
      return &fields_;
    }
  }
  throw InputError("{}", fault);
}

}  // namespace sagitta::recording::csv
