#pragma once

#include <optional>
#include <span>

#include "host/base/encoding.hpp"
#include "host/formats/recording/input.hpp"

namespace sagitta::recording {

// Lines that end in LF, CR LF or CR, without a byte-order mark. UTF-16 becomes UTF-8; other text
// stays in its code page.
class LineReader {
 public:
  explicit LineReader(const Input& input);

  // False at the end.
  bool next(std::string& line);
  void skip(size_t lines);

  size_t number() const { return number_; }
  bool line_was_ended() const { return ended_; }

  // Where the line last read stands, as in "file: line 12".
  std::string place() const;

  // The bytes after the line last read, which may be binary. Returns how many there were.
  size_t read_bytes(std::span<char> room);
  uint64_t bytes_read() const { return bytes_; }

  // For a reader that parses lines where they lie: some of the text after the line last read, which
  // may end within a line. It is empty for UTF-16.
  std::string_view text_at_hand() const {
    return utf16_ == Utf16::kNo ? std::string_view(buffer_).substr(taken_) : "";
  }
  void skip_at_hand(size_t lines, size_t bytes);

 private:
  bool has_bytes();
  int take_byte();
  int take_unit();
  bool read_narrow(std::string& line);
  bool read_wide(std::string& line);
  void check_length(size_t length) const;

  std::unique_ptr<std::istream> stream_;
  std::string name_;
  std::string buffer_;
  size_t taken_ = 0;
  Utf16 utf16_ = Utf16::kNo;
  std::optional<int> put_back_;
  size_t number_ = 0;
  uint64_t bytes_ = 0;
  bool ended_ = true;
};

}  // namespace sagitta::recording
