#include "host/formats/csv/plain_lines.hpp"

#include <cmath>
#include <cstring>
#include <utility>

#include "host/formats/text/plain_number.hpp"

namespace sagitta::recording::csv {
namespace {

const char* skip_spaces(const char* text) {
  while (*text == ' ') {
    ++text;
  }
  return text;
}

bool starts_like_a_number(const char* text) {
  text = skip_spaces(text);
  return is_digit(text[*text == '-' || *text == '+' ? 1 : 0]);
}

}  // namespace

PlainLines::PlainLines(const Table& table, const std::vector<ChannelColumn>& chosen)
    : separator_(table.separator),
      decimal_mark_(table.decimal_mark),
      channels_(table.columns, kUnread),
      is_usable_(table.first_data_column == 0 && separator_ != decimal_mark_),
      tidy_(separator_, table.columns) {
  for (const std::string& heading : table.headings) {
    is_usable_ = is_usable_ && !starts_like_a_number(heading.c_str());
  }
  for (size_t index = 0; index < chosen.size(); ++index) {
    const size_t earlier = std::exchange(channels_.at(chosen[index].column), index);
    is_usable_ = is_usable_ && earlier == kUnread && !chosen[index].partner;
  }
}

// Null for an empty cell, which does not count as one between spaces.
inline const char* PlainLines::skip_cell(const char* text) const {
  const char* end = text;
  while (*end != separator_ && *end != '"' && static_cast<unsigned char>(*end) >= ' ') {
    ++end;
  }
  return end != text ? end : nullptr;
}

// Returns where the line's text ends, or null if it is not plain. A line feed follows it somewhere.
inline const char* PlainLines::read_line(const char* text, const PlainRows& rows,
                                         PlainRows::Samples& samples) const {
  bool is_parted = starts_like_a_number(text);
  for (const size_t channel : channels_) {
    if (!is_parted) {
      return nullptr;
    }
    text = skip_spaces(text);
    double value = 0;
    text = channel == kUnread ? skip_cell(text) : read_plain_number(text, decimal_mark_, value);
    if (text == nullptr || std::abs(value) > rows.largest) {
      return nullptr;
    }
    if (channel != kUnread) {
      samples[rows.places[channel]] = value;
    }
    text = *text == separator_ ? text : skip_spaces(text);
    is_parted = *text == separator_;
    text += is_parted ? 1 : 0;
  }
  while (*text == separator_ || *text == ' ') {
    ++text;
  }
  return text;
}

size_t PlainLines::find_tidy_rows(std::string_view text, size_t most) {
  const size_t lines = is_usable_ ? tidy_.find(text, most) : 0;
  size_t rows = 0;
  while (rows < lines && starts_like_a_number(&text[tidy_.column(0).start(rows)])) {
    ++rows;
  }
  return rows;
}

// Column by column, since the numbers of one column are written alike.
PlainLines::Taken PlainLines::read_tidy(std::string_view text, const PlainRows& rows) {
  size_t count = find_tidy_rows(text, rows.room.size());
  for (size_t column = 0; column < channels_.size() && count > 0; ++column) {
    if (channels_[column] != kUnread) {
      count = read_numbers(text, tidy_.column(column), rows.room.first(count),
                           rows.places[channels_[column]], rows.largest);
    }
  }
  if (count == 0) {
    return {};
  }
  const TidyLines::Column first = tidy_.column(0);
  const size_t last_end = tidy_.column(channels_.size() - 1).end(count - 1);
  return {count, first.start(count), {&text[first.start(count - 1)], &text[last_end]}};
}

// Returns how many rows come before one whose cell is no plain number.
size_t PlainLines::read_numbers(std::string_view text, TidyLines::Column column,
                                std::span<PlainRows::Samples> rows, size_t place, double largest) {
  const auto read_plainly = [&](size_t line) {
    double& value = rows[line][place];
    const char* end = read_plain_number(&text[column.start(line)], decimal_mark_, value);
    return end == &text[column.end(line)] && std::abs(value) <= largest;
  };
  size_t line = 0;
  for (; line < rows.size() && column.end(line) < FixedNumbers::kWidth; ++line) {
    if (!read_plainly(line)) {
      return line;
    }
  }
  while (line < rows.size()) {
    const size_t count = std::min(rows.size() - line, FixedNumbers::kMost);
    for (size_t index = 0; index < count; ++index) {
      fixed_.set(index, &text[column.start(line + index)], &text[column.end(line + index)]);
    }
    for (const double value : fixed_.read(count, decimal_mark_)) {
      rows[line][place] = value;
      const bool is_read = std::abs(value) <= largest || read_plainly(line);
      if (!is_read) {
        return line;
      }
      ++line;
    }
  }
  return line;
}

const std::vector<PlainLines::Cell>& PlainLines::read_column(std::string_view text, size_t column) {
  constexpr size_t kMostLines = 256;
  cells_.resize(find_tidy_rows(text, kMostLines));
  for (size_t line = 0; line < cells_.size(); ++line) {
    const TidyLines::Column first = tidy_.column(0);
    const TidyLines::Column own = tidy_.column(column);
    cells_[line] = {{&text[own.start(line)], &text[own.end(line)]},
                    first.start(line + 1) - first.start(line)};
  }
  return cells_;
}

PlainLines::Taken PlainLines::read(std::string_view text, const PlainRows& rows) {
  Taken taken = read_tidy(text, rows);
  // memrchr, since a file whose lines end with a lone CR is searched whole for each row.
  const void* last =
      is_usable_ && !text.empty() ? memrchr(text.data(), '\n', text.size()) : nullptr;
  const size_t whole_lines = last != nullptr ? static_cast<const char*>(last) + 1 - text.data() : 0;
  while (taken.count < rows.room.size() && taken.bytes < whole_lines) {
    const char* start = text.data() + taken.bytes;
    const char* end = read_line(start, rows, rows.room[taken.count]);
    const char* line_feed = end != nullptr && *end == '\r' ? end + 1 : end;
    if (end == nullptr || *line_feed != '\n') {
      break;
    }
    taken = {taken.count + 1, static_cast<size_t>(line_feed + 1 - text.data()), {start, end}};
  }
  return taken;
}

}  // namespace sagitta::recording::csv
