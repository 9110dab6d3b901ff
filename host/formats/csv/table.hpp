// Where the data of a text file begin, how they are written, and what stands around them.
#pragma once

#include "host/formats/csv/cells.hpp"
#include "host/formats/csv/headings.hpp"
#include "host/formats/csv/preamble.hpp"
#include "host/formats/recording/input.hpp"
#include "host/formats/text/fields.hpp"

namespace sagitta::recording::csv {

constexpr size_t kMostTitleLines = 200;

struct Table {
  char separator = ',';
  char decimal_mark = '.';
  std::optional<std::string> doubtful_number;  // One that reads both ways, if the mark is a guess
  size_t lines_before = 0;
  std::optional<size_t> doubtful_title;  // The number of a title line that may be a damaged row
  // "first" or "last": the cell that a short heading is taken to lack, where that is a guess
  std::optional<std::string> doubtful_heading_end;
  std::optional<std::string> remark_on_units;  // A title line that tells of units in free words
  size_t columns = 0;
  size_t required_columns = 0;  // A row may end before the others, which hold remarks
  size_t first_data_column = 0;
  bool first_column_is_empty = false;
  std::vector<bool> holds_data;       // For each column; false for remarks and settings
  Cells names;                        // For each column, as UTF-8; empty where the file gives none
  Cells units;                        // Likewise, from a row of units
  std::vector<Cells> rows;            // The first few rows of data
  std::vector<std::string> headings;  // The lines of names and units, as they stand
  Preamble preamble;
};

// Judges by the first lines. Throws an InputError if they hold no table of numbers.
Table survey_table(const Input& input);

// For each column.
std::vector<Heading> headings_of(const Table& table);

// A remark, or a rule drawn under the headings.
bool is_comment(std::string_view line);

// The number of fields, without the empty ones at the end.
size_t width_of(const Fields& fields);

// How many values the line has, if they outnumber its words; otherwise 0.
size_t values_in(const Fields& fields);

}  // namespace sagitta::recording::csv
