// The wide one takes a clock each for its operands, for the rows a * b[17 n +: 17], and for their
// sum. A row is one cascade of DSP48s; a cascade and the sum together would take 14 ns.
#include "hls/compiler/multipliers.hpp"

#include <fmt/format.h>

#include "hls/compiler/expressions.hpp"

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
    const std::string name = fmt::format("{}_row_{}", unit.name, rows.size());
    if (unit.b_width - low <= kDspNarrowBits) {
      rows.push_back({name, fmt::format("{}_b_q[{}:{}]", unit.name, unit.b_width - 1, low), low,
                      unit.a_width + unit.b_width - low});
      return rows;
    }
    rows.push_back({name,
                    fmt::format("{{1'b0, {}_b_q[{} +: {}]}}", unit.name, low, kDspNarrowBits - 1),
                    low, unit.a_width + kDspNarrowBits});
  }
}

}  // namespace

void declare_multiplier(const Multiplier& unit, Text& text) {
  text.line("logic {} {}_p;", range(unit.a_width + unit.b_width), unit.name);
  if (unit.latency == 1) {
    return;
  }
  text.line("logic {} {}_a_q;", range(unit.a_width), unit.name);
  text.line("logic {} {}_b_q;", range(unit.b_width), unit.name);
  for (const Row& row : rows_of(unit)) {
    text.line("logic {} {};", range(row.bits), row.name);
  }
}

void advance_multiplier(const Multiplier& unit, Text& text) {
  if (unit.latency == 1) {
    text.line("{0}_p <= $signed({0}_a) * $signed({0}_b);", unit.name);
    return;
  }
  text.line("{0}_a_q <= {0}_a; {0}_b_q <= {0}_b;", unit.name);
  std::vector<std::string> terms;
  for (const Row& row : rows_of(unit)) {
    text.line("{} <= $signed({}_a_q) * $signed({});", row.name, unit.name, row.factor);
    terms.push_back(fmt::format(
        "({} << {})", resize(row.name, row.bits, unit.a_width + unit.b_width), row.shift));
  }
  text.line("{}_p <= {};", unit.name, fmt::join(terms, " + "));
}

}  // namespace sagitta::hlsc
