#include "host/formats/csv/tidy_lines.hpp"

#include <bit>

#include "host/formats/text/eight_bytes.hpp"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace sagitta::recording::csv {
namespace {

constexpr size_t kStretch = 64;

// The space, the control characters and the double quote come before it.
constexpr char kFirstOrdinary = '#';

// Bit n is set if byte n of a stretch, with the bits of `flip` turned over, is below `limit`.
uint64_t bytes_below(const char* text, char flip, char limit) {
  uint64_t found = 0;
#ifdef __SSE2__
  // NOLINTBEGIN(portability-simd-intrinsics): the portable form is below
#pragma GCC unroll 4
  for (size_t first = 0; first < kStretch; first += sizeof(__m128i)) {
    const __m128i bytes =
        _mm_loadu_si128(reinterpret_cast<const __m128i*>(text + first)) ^ _mm_set1_epi8(flip);
    const __m128i limited = _mm_min_epu8(bytes, _mm_set1_epi8(static_cast<char>(limit - 1)));
    found |= static_cast<uint64_t>(_mm_movemask_epi8(_mm_cmpeq_epi8(bytes, limited))) << first;
  }
  // NOLINTEND(portability-simd-intrinsics)
#else
  for (size_t first = 0; first < kStretch; first += sizeof(uint64_t)) {
    constexpr uint64_t kGather =
        0x0002'0408'1020'4081;  // Moves each byte's top bit to the top byte
    const uint64_t not_below = bytes_from(eight_bytes_at(text + first) ^ in_each_byte(flip), limit);
    found |= (~(not_below * kGather) >> 56) << first;
  }
#endif
  return found;
}

uint64_t bytes_equal(const char* text, char byte) {
  return bytes_below(text, byte, 1);
}

size_t append_offsets(uint64_t bits, size_t of_bit_0, uint32_t* offsets, size_t count) {
  for (; bits != 0; bits &= bits - 1) {
    offsets[count++] = static_cast<uint32_t>(of_bit_0 + std::countr_zero(bits));
  }
  return count;
}

}  // namespace

inline void TidyLines::scan_stretch(std::string_view text, Scan& scan) {
  const char* stretch = &text[scan.bytes];
  const uint64_t separators = bytes_equal(stretch, separator_);
  const uint64_t unusual = bytes_below(stretch, 0, kFirstOrdinary) & ~separators;
  const uint64_t cell_ends = separators | bytes_equal(stretch, '\n');
  const uint64_t empty_cells = separators & (cell_ends << 1 | scan.at_cell_start);
  scan.starts = append_offsets(cell_ends, scan.bytes + 1, starts_.data(), scan.starts);
  scan.others = append_offsets(unusual | empty_cells, scan.bytes + 1, others_.data(), scan.others);
  scan.at_cell_start = cell_ends >> (kStretch - 1);
  scan.bytes += kStretch;
}

inline bool TidyLines::is_tidy(std::string_view text, const Scan& scan, size_t line) const {
  const size_t cells = (line + 1) * columns_;
  const size_t others = (line + 1) * line_end_bytes_;
  if (cells >= scan.starts || others > scan.others) {
    return false;
  }
  const size_t next = starts_[cells];
  return others_[others - 1] == next && text[next - 1] == '\n' &&
         next > starts_[cells - 1] + line_end_bytes_ &&
         (line_end_bytes_ == 1 || text[next - 2] == '\r');
}

size_t TidyLines::find(std::string_view text, size_t most) {
  constexpr size_t kLongestFirstLine = 4096;
  const size_t first_end = text.substr(0, kLongestFirstLine).find('\n');
  if (first_end == 0 || first_end == std::string_view::npos) {
    return 0;
  }
  line_end_bytes_ = text[first_end - 1] == '\r' ? 2 : 1;

  // The first line is judged alone, since a file may have no tidy one. The rest go in small groups.
  constexpr size_t kLinesAtOnce = 16;
  size_t lines = 0;
  Scan scan;
  while (lines < most) {
    const size_t wanted = std::min(lines == 0 ? 1 : lines + kLinesAtOnce, most);
    const size_t cells = wanted * columns_;
    const size_t others = wanted * line_end_bytes_;
    starts_.resize(std::max(starts_.size(), cells + kStretch + 1));
    others_.resize(std::max(others_.size(), others + kStretch));
    while (scan.starts <= cells && scan.others < others && scan.bytes + kStretch <= text.size()) {
      scan_stretch(text, scan);
    }
    for (; lines < wanted; ++lines) {
      if (!is_tidy(text, scan, lines)) {
        return lines;
      }
    }
  }
  return lines;
}

}  // namespace sagitta::recording::csv
