#include "host/formats/csv/upper_headings.hpp"

#include <algorithm>

#include "host/base/text.hpp"
#include "host/formats/csv/headings.hpp"
#include "host/formats/recording/channel_names.hpp"
#include "host/formats/text/numbers.hpp"

namespace sagitta::recording::csv {
namespace {

constexpr size_t kWidestGroup = 4;  // Three phases and the neutral

bool tells_a_kind(const std::string& name) {
  return kind_of_name(name) != ChannelKind::kOther;
}

bool has_voltage_unit(const Cells& cells) {
  return std::ranges::any_of(cells, [](const std::string& cell) {
    return unit_named(read_heading("", cell).unit).kind == ChannelKind::kVoltage;
  });
}

// Loggers end their headings with a row such as "Smp,Smp,Smp" or "float,float,float".
bool are_all_alike(const Cells& names) {
  return names.size() > 2 && !tells_a_kind(names.back()) &&
         std::ranges::count(names, names.back()) + 1 >= std::ssize(names);
}

// A title such as "Signals,Voltage,Current" ends far short of the columns. The last of a row of
// merged cells is no wider than another.
bool spans_columns(const Cells& row, size_t columns) {
  size_t widest = 0;
  size_t last = 0;
  for (size_t column = 1; column < row.size(); ++column) {
    if (!row[column].empty()) {
      widest = std::max(widest, last > 0 ? column - last : 0);
      last = column;
    }
  }
  return last + widest >= columns;
}

// The unit for each column under a heading such as "Voltage [kV]", which a spreadsheet writes
// only into the first of its merged cells. Empty if the row may as well be a title.
Cells units_of_groups(const Cells& row, size_t columns) {
  Cells units(row.size() + kWidestGroup);
  bool tells_kinds = false;
  bool states_unit = false;
  for (size_t column = 1; column < row.size(); ++column) {
    if (row[column].empty()) {
      continue;
    }
    const Heading group = read_heading(row[column], "");
    std::string unit;
    if (tells_a_kind(group.name) && group.name.find_first_of(kDigits) == std::string::npos) {
      tells_kinds = true;
      states_unit = states_unit || !group.unit.empty();
      const char* base_unit = kind_of_name(group.name) == ChannelKind::kVoltage ? "V" : "A";
      unit = group.unit.empty() ? base_unit : group.unit;
    }
    std::ranges::fill(std::span(units).subspan(column, kWidestGroup), unit);
  }
  return states_unit || (tells_kinds && spans_columns(row, columns)) ? units : Cells();
}

// A column's own heading outranks what stands above it.
void take_units(const Cells& units, Table& table) {
  table.units.resize(std::max(table.units.size(), table.names.size()));
  for (size_t column = 0; column < std::min(units.size(), table.names.size()); ++column) {
    const Heading own = read_heading(table.names[column], table.units[column]);
    const ChannelKind kind = unit_named(read_heading("", units[column]).unit).kind;
    const bool agrees = !tells_a_kind(own.name) || kind_of_name(own.name) == kind;
    if (own.unit.empty() && agrees) {
      table.units[column] = units[column];
    }
  }
}

}  // namespace

void read_upper_headings(std::span<const Cells> rows, Table& table) {
  for (const Cells& row : rows) {
    if (has_voltage_unit(row) && (is_row_of_units(row) || are_units_of(table.names, row))) {
      take_units(row, table);
      continue;
    }
    if (are_all_alike(table.names) && row.size() == table.names.size() &&
        std::ranges::any_of(row, tells_a_kind)) {
      const bool keeps_first = names_time(read_heading(table.names.front(), ""));
      std::copy(row.begin() + (keeps_first ? 1 : 0), row.end(),
                table.names.begin() + (keeps_first ? 1 : 0));
    } else {
      take_units(units_of_groups(row, table.required_columns), table);
    }
    return;
  }
}

}  // namespace sagitta::recording::csv
