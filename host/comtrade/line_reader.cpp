#include "host/comtrade/line_reader.hpp"

#include "host/base/input_error.hpp"

namespace sagitta::comtrade {

bool LineReader::next(std::string& line) {
  constexpr size_t kLongestLine = size_t{1} << 20;
  constexpr int kEnd = std::streambuf::traits_type::eof();
  std::streambuf& bytes = *stream_.rdbuf();
  line.clear();
  if (bytes.sgetc() == kEnd) {
    return false;
  }
  ++number_;
  int byte = bytes.sbumpc();
  for (; byte != kEnd && byte != '\n' && byte != '\r'; byte = bytes.sbumpc()) {
    if (byte != 0 || !skip_zeros_) {
      line += static_cast<char>(byte);
    }
    if (line.size() > kLongestLine) {
      throw InputError("{}: line {}: longer than the limit of 1 MiB", origin_, number_);
    }
  }
  if (skip_zeros_ && bytes.sgetc() == 0) {
    bytes.sbumpc();
  }
  if (byte == '\r' && bytes.sgetc() == '\n') {
    bytes.sbumpc();
  }
  ended_ = byte != kEnd;
  return true;
}

}  // namespace sagitta::comtrade
