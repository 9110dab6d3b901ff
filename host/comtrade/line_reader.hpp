#pragma once

#include <istream>
#include <string>

namespace sagitta::comtrade {

// Lines that end in LF, CR LF or CR. It reads no further than the end of a line, so binary data can
// follow.
class LineReader {
 public:
  LineReader(std::istream& stream, std::string origin, size_t first_line)
      : stream_(stream), origin_(std::move(origin)), number_(first_line - 1) {}

  // False at the end of the stream.
  bool next(std::string& line);

  size_t number() const { return number_; }
  bool line_was_ended() const { return ended_; }

  // For UTF-16 that holds only ASCII, which is then read by ignoring its zero bytes.
  void skip_zero_bytes() { skip_zeros_ = true; }

 private:
  std::istream& stream_;
  std::string origin_;
  size_t number_;
  bool ended_ = true;
  bool skip_zeros_ = false;
};

}  // namespace sagitta::comtrade
