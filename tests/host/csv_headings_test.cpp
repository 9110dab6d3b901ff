// The units and levels in the names of a table's columns.
#include <fmt/core.h>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "host/formats/csv/headings.hpp"

namespace sagitta::recording::csv {
namespace {

std::string any_signal() {
  return *rc::gen::element<std::string>("Ua", "U12", "V_b", "Voltage L3", "uc");
}

RC_GTEST_PROP(CsvHeadings, ALevelIsReadWithItsNumberAndIsNoUnit, ()) {
  const int tenths = *rc::gen::inRange(1, 12'000);
  const char joint = *rc::gen::element(' ', '_');
  const std::string level = fmt::format("{}{}{}{}kV", tenths / 10, *rc::gen::element('.', ',', 'p'),
                                        tenths % 10, *rc::gen::element<std::string>("", " ", "_"));
  const bool is_first = *rc::gen::arbitrary<bool>();
  const std::string name = is_first ? level + joint + any_signal() : any_signal() + joint + level;

  const Heading heading = read_heading(name, "");
  RC_ASSERT(heading.unit.empty());
  RC_ASSERT(heading.level.value_or(Level()).number == tenths / 10.0);
}

RC_GTEST_PROP(CsvHeadings, AUnitInBracketsOutranksWhateverTheNameSays, (std::string words)) {
  const std::string unit = *rc::gen::element<std::string>("V", "kV", "mV");
  const Heading heading = read_heading(fmt::format("{} {} [{}]", any_signal(), words, unit), "");
  RC_ASSERT(heading.unit == unit);
  RC_ASSERT(!heading.level);
}

}  // namespace
}  // namespace sagitta::recording::csv
