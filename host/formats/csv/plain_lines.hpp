// A fast way through the lines of a table that have all its columns, and no quotes. It takes a line
// only if TableReader and read_sample() would make the same of it.
#pragma once

#include "host/formats/csv/channel_columns.hpp"
#include "host/formats/csv/tidy_lines.hpp"
#include "host/formats/text/fixed_numbers.hpp"

namespace sagitta::recording::csv {

class PlainLines {
 public:
  struct Taken {
    size_t count = 0;
    size_t bytes = 0;
    std::string_view last;  // The last line, without its end
  };

  PlainLines(const Table& table, const std::vector<ChannelColumn>& chosen);

  // Reads from the start of `text`.
  Taken read(std::string_view text, const PlainRows& rows);

  struct Cell {
    std::string_view text;
    size_t line_bytes;
  };

  // One column of the tidy rows at the start of `text`.
  const std::vector<Cell>& read_column(std::string_view text, size_t column);

 private:
  static constexpr size_t kUnread = SIZE_MAX;

  size_t find_tidy_rows(std::string_view text, size_t most);
  Taken read_tidy(std::string_view text, const PlainRows& rows);
  size_t read_numbers(std::string_view text, TidyLines::Column column,
                      std::span<PlainRows::Samples> rows, size_t place, double largest);
  const char* read_line(const char* text, const PlainRows& rows, PlainRows::Samples& samples) const;
  const char* skip_cell(const char* text) const;

  char separator_;
  char decimal_mark_;
  std::vector<size_t> channels_;  // For each column, its place among the chosen ones
  bool is_usable_;
  TidyLines tidy_;
  FixedNumbers fixed_;
  std::vector<Cell> cells_;
};

}  // namespace sagitta::recording::csv
