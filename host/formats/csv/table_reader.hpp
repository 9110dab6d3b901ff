#pragma once

#include "host/formats/csv/table.hpp"
#include "host/formats/text/line_reader.hpp"

namespace sagitta::recording::csv {

// Reads the rows of data. It passes over empty rows, comments, repeated headings with the
// settings above them, and a short footer.
class TableReader {
 public:
  // `table` must outlive the reader.
  TableReader(const Input& input, const Table& table);

  // Null at the end. A last row that was cut short is not returned.
  const Fields* next();

  // For PlainLines: the text that follows the last row, and how far that was read.
  std::string_view text_at_hand() const { return lines_.text_at_hand(); }
  void skip_at_hand(size_t lines, size_t bytes) { lines_.skip_at_hand(lines, bytes); }

  std::string place() const { return lines_.place(); }

  // How many blocks of settings have stood between the rows so far.
  size_t further_segments() const { return further_segments_; }

 private:
  bool next_line();
  bool has_every_column() const;
  bool has_label() const;
  bool starts_with_value() const;
  bool starts_like_data() const;

  const Table& table_;
  LineReader lines_;
  std::string line_;
  Fields fields_;
  bool follows_headings_ = false;  // Of the current line
  size_t further_segments_ = 0;
};

}  // namespace sagitta::recording::csv
