// The array takes a clock each for its operands, for the rows a * b[17 n +: 17], and for their
// sum. A row is one cascade of DSP48s; a cascade and the sum together would take 14 ns.
#include "hls/compiler/multipliers.hpp"

#include <fmt/format.h>

#include <vector>

#include "hls/compiler/verilog.hpp"

namespace sagitta::hlsc {
namespace {

struct Row {
  std::string name;
  std::string factor;  // Signed: only the last row's has b's sign
  unsigned shift;
  unsigned bits;
};

std::vector<Row> rows_of(const Multiplier& unit) {
  std::vector<Row> rows;
  for (unsigned low = 0;; low += kDspNarrowBits - 1) {
    const std::string name = fmt::format("dsp_row_{}", rows.size());
    if (unit.b_width - low <= kDspNarrowBits) {
      rows.push_back({name, fmt::format("dsp_b_q[{}:{}]", unit.b_width - 1, low), low,
                      unit.a_width + unit.b_width - low});
      return rows;
    }
    rows.push_back({name, fmt::format("{{1'b0, dsp_b_q[{} +: {}]}}", low, kDspNarrowBits - 1), low,
                    unit.a_width + kDspNarrowBits});
  }
}

}  // namespace

void declare_multiplier(const Multiplier& unit, Text& text) {
  text.line("logic {} dsp_p;", range(unit.a_width + unit.b_width));
  text.line("logic {} dsp_a_q;", range(unit.a_width));
  text.line("logic {} dsp_b_q;", range(unit.b_width));
  for (const Row& row : rows_of(unit)) {
    text.line("logic {} {};", range(row.bits), row.name);
  }
}

void advance_multiplier(const Multiplier& unit, Text& text) {
  std::vector<std::string> terms;
  for (const Row& row : rows_of(unit)) {
    text.line("{} <= $signed(dsp_a_q) * $signed({});", row.name, row.factor);
    terms.push_back(fmt::format(
        "({} << {})", resize(row.name, row.bits, unit.a_width + unit.b_width), row.shift));
  }
  text.line("dsp_p <= {};", fmt::join(terms, " + "));
}

}  // namespace sagitta::hlsc
