#include "host/formats/text/line_reader.hpp"

#include <algorithm>
#include <utility>

#include "host/base/input_error.hpp"

namespace sagitta::recording {
namespace {

constexpr size_t kLongestLine = size_t{1} << 20;
constexpr size_t kBytesAtOnce = 65536;
constexpr int kEnd = std::streambuf::traits_type::eof();

std::string from_utf16(const std::u16string& units) {
  if (std::ranges::all_of(units, [](char16_t unit) { return unit < 0x80; })) {
    return {units.begin(), units.end()};
  }
  std::string bytes = "\xff\xfe";
  for (const char16_t unit : units) {
    bytes += {static_cast<char>(unit & 0xff), static_cast<char>(unit >> 8)};
  }
  return to_utf8(bytes);
}

}  // namespace

LineReader::LineReader(const Input& input) : stream_(input.open()), name_(input.name) {
  has_bytes();
  utf16_ = detect_utf16(std::string_view(buffer_).substr(0, 2));
}

bool LineReader::has_bytes() {
  if (taken_ == buffer_.size()) {
    buffer_.resize(kBytesAtOnce);
    buffer_.resize(stream_->rdbuf()->sgetn(buffer_.data(), kBytesAtOnce));
    taken_ = 0;
  }
  return !buffer_.empty();
}

int LineReader::take_byte() {
  if (!has_bytes()) {
    return kEnd;
  }
  ++bytes_;
  return static_cast<unsigned char>(buffer_[taken_++]);
}

// Takes 16 bits of UTF-16.
int LineReader::take_unit() {
  if (put_back_) {
    return std::exchange(put_back_, std::nullopt).value_or(kEnd);
  }
  const int first = take_byte();
  const int second = take_byte();
  if (second == kEnd) {
    return kEnd;
  }
  return utf16_ == Utf16::kBigEndian ? first << 8 | second : second << 8 | first;
}

void LineReader::check_length(size_t length) const {
  if (length > kLongestLine) {
    throw InputError("{}: longer than the limit of 1 MiB", place());
  }
}

bool LineReader::read_narrow(std::string& line) {
  if (!has_bytes()) {
    return false;
  }
  ++number_;
  for (ended_ = false; !ended_ && has_bytes();) {
    // In short pieces, since a file of lone CRs has no LF to end the search.
    const std::string_view piece = text_at_hand().substr(0, 256);
    const std::string_view to_line_feed = piece.substr(0, piece.find('\n'));
    const std::string_view part = to_line_feed.substr(0, to_line_feed.find('\r'));
    line += part;
    check_length(line.size());
    skip_at_hand(0, part.size());
    ended_ = part.size() < piece.size();
  }
  if (ended_ && take_byte() == '\r' && has_bytes() && buffer_[taken_] == '\n') {
    take_byte();
  }
  return true;
}

bool LineReader::read_wide(std::string& line) {
  int unit = take_unit();
  if (unit == kEnd) {
    return false;
  }
  ++number_;
  std::u16string wide;
  for (; unit != kEnd && unit != '\n' && unit != '\r'; unit = take_unit()) {
    wide += static_cast<char16_t>(unit);
    check_length(wide.size());
  }
  ended_ = unit != kEnd;
  if (const int following = unit == '\r' ? take_unit() : '\n'; following != '\n') {
    put_back_ = following;
  }
  line = from_utf16(wide);
  return true;
}

bool LineReader::next(std::string& line) {
  line.clear();
  if (!(utf16_ == Utf16::kNo ? read_narrow(line) : read_wide(line))) {
    return false;
  }
  if (line.starts_with(kByteOrderMark)) {
    line.erase(0, kByteOrderMark.size());
  }
  return true;
}

size_t LineReader::read_bytes(std::span<char> room) {
  const size_t at_hand = buffer_.copy(room.data(), room.size(), taken_);
  taken_ += at_hand;
  const std::span<char> rest = room.subspan(at_hand);
  return at_hand + stream_->read(rest.data(), std::ssize(rest)).gcount();
}

void LineReader::skip_at_hand(size_t lines, size_t bytes) {
  number_ += lines;
  taken_ += bytes;
  bytes_ += bytes;
}

void LineReader::skip(size_t lines) {
  for (std::string line; lines > 0 && next(line);) {
    --lines;
  }
}

std::string LineReader::place() const {
  return fmt::format("{}: line {}", name_, number_);
}

}  // namespace sagitta::recording
