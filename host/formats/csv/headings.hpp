// What the heading of a column says.
#pragma once

#include "host/formats/recording/recording.hpp"

namespace sagitta::recording::csv {

// The "110 kV" in a name, which tells the circuit and need not be the unit of the numbers.
struct Level {
  double number = 0;
  std::string unit;
  bool may_be_unit = false;  // The unit is a word of its own at the end, as in "Ua Bus 2 kV"

  auto operator<=>(const Level&) const = default;
};

struct Heading {
  std::string name;
  std::string unit;
  std::optional<Level> level{};  // Only without a unit
};

// Takes the unit off "Ua [kV]", "Ua (kV)", "Ua/kV" or "Ua in kV", and reads it in "Ua_kV",
// "kV_A" and "CH1V". `unit_cell` is from a row of units, or empty.
Heading read_heading(const std::string& name_cell, const std::string& unit_cell);

// Whether most cells are units of voltage, current or time.
bool is_row_of_units(const std::vector<std::string>& cells);

// Whether the cells are the units of the names above them, however many are of other quantities.
bool are_units_of(const std::vector<std::string>& names, const std::vector<std::string>& cells);

// Whether the cells hold only dashes or the like.
bool is_rule(const std::vector<std::string>& cells);

// A voltage or a current.
bool names_signal(const Heading& heading);
bool names_time(const Heading& heading);
bool names_row_number(const Heading& heading);

}  // namespace sagitta::recording::csv
