// Finds the cells of lines as programs write them: a cell for each column, none of them empty, and
// no spaces, quotes or control characters but the separator. It looks at many bytes at once.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace sagitta::recording::csv {

class TidyLines {
 public:
  TidyLines(char separator, size_t columns) : separator_(separator), columns_(columns) {}

  // Returns how many such lines `text` begins with, up to `most`. Each ends with a line feed.
  size_t find(std::string_view text, size_t most);

  // Offsets in that text. A line past the last has a start too.
  struct Column {
    const uint32_t* starts;
    size_t stride;
    size_t bytes_after;

    size_t start(size_t line) const { return starts[line * stride]; }
    size_t end(size_t line) const { return starts[line * stride + 1] - bytes_after; }
  };

  Column column(size_t index) const {
    return {&starts_[index], columns_, index + 1 == columns_ ? line_end_bytes_ : 1};
  }

 private:
  struct Scan {
    size_t bytes = 0;
    size_t starts = 1;
    size_t others = 0;
    uint64_t at_cell_start = 1;
  };

  void scan_stretch(std::string_view text, Scan& scan);
  bool is_tidy(std::string_view text, const Scan& scan, size_t line) const;

  char separator_;
  size_t columns_;
  size_t line_end_bytes_ = 1;
  std::vector<uint32_t> starts_;  // Of the cells
  // The offset after each line's end, and after anything that is untidy. In tidy lines they are
  // thus the lines' ends alone.
  std::vector<uint32_t> others_;
};

}  // namespace sagitta::recording::csv
