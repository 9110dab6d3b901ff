#include "host/formats/csv/title_lines.hpp"

#include <algorithm>
#include <array>

#include "host/base/encoding.hpp"
#include "host/base/text.hpp"
#include "host/formats/csv/headings.hpp"
#include "host/formats/csv/upper_headings.hpp"
#include "host/formats/recording/recording.hpp"

namespace sagitta::recording::csv {
namespace {

// The cells of a title line in UTF-8, without a comment's mark and the empty cells at its end.
Cells title_cells(const std::string& line, char separator) {
  const std::string text = to_utf8(line);
  std::string_view rest = text;
  for (const std::string_view mark : {"# ", "% ", "%"}) {
    rest.remove_prefix(rest.starts_with(mark) ? mark.size() : 0);
  }
  Fields fields;
  fields.assign(rest, separator);
  Cells cells = cells_of(fields);
  cells.resize(std::min(width_of(fields), kMostChannels));
  return cells;
}

// A setting need not be written with the separator of the data, as "Rate, 1600" above one column.
char separator_of_settings(const std::string& line, char separator) {
  const bool has_own = separator != ' ' && line.find(separator) != std::string::npos;
  if (has_own) {
    return separator;
  }
  const bool has_joint = line.find_first_of(":=") != std::string::npos;
  return has_joint && line.find(", ") == std::string::npos ? '\n' : detect_separator(line);
}

// A heading may lack one cell, such as that of R's row names. So that no title passes for it, most
// of its cells must be one word for a signal or the time.
bool is_heading_but_for_a_cell(const Cells& cells, const Table& table) {
  if (cells.size() + 1 != table.required_columns) {
    return false;
  }
  const auto telling = std::ranges::count_if(cells, [](const std::string& cell) {
    const Heading heading = read_heading(cell, "");
    return heading.name.find(' ') == std::string::npos &&
           (names_signal(heading) || names_time(heading));
  });
  return 2 * telling > std::ssize(cells);
}

// The cells that a line would give as headings. Some programs part their data by tabs, and the
// headings by spaces.
Cells heading_cells(const std::string& line, const Table& table) {
  const bool may_be_spaced =
      table.separator == ' ' || (table.separator == '\t' && line.find('\t') == std::string::npos);
  Cells cells = title_cells(line, may_be_spaced ? ' ' : table.separator);
  if (may_be_spaced) {
    // In "Ua [V]" the unit is no column of its own.
    for (size_t index = cells.size(); index-- > 1;) {
      if (cells[index].find_first_of("[(") == 0 && cells[0].find_first_of("[(") != 0) {
        cells[index - 1] += ' ' + cells[index];
        cells.erase(cells.begin() + static_cast<ptrdiff_t>(index));
      }
    }
    if (cells.size() != table.required_columns && !is_heading_but_for_a_cell(cells, table)) {
      cells.clear();
    }
  }
  return cells;
}

// Right of the data, the headings may go on with settings: "tInc = 1e-4" in one line, or
// "Increment" above "1e-4" in two. This moves them into the preamble.
void take_settings_from_headings(Table& table) {
  const size_t width = std::max(table.names.size(), table.units.size());
  table.names.resize(width);
  table.units.resize(width);
  size_t first_setting = width;
  for (size_t column = table.required_columns; column < width; ++column) {
    if (is_quantity(table.units[column]) || table.names[column].find('=') != std::string::npos) {
      table.preamble.add_line({table.names[column], table.units[column]});
      first_setting = std::min(first_setting, column);
    }
  }
  table.columns = std::max(table.required_columns, first_setting);
  table.names.resize(table.columns);
  table.units.resize(table.columns);
}

// Whether the cells are a label and its values, as in "Offset,0,0,0" or "Model:,X".
bool is_row_of_settings(const Cells& cells) {
  const auto numbers = std::count_if(cells.begin() + 1, cells.end(), is_value);
  return cells.front().ends_with(':') || (numbers > 0 && 2 * numbers >= std::ssize(cells) - 1);
}

// A first column may be called "dt" or "Source", above rows that have a value there.
bool is_about_all_columns(const Cells& cells, const Table& table) {
  return cells.size() == table.required_columns && cells.size() > 2 && table.first_data_column == 0;
}

// The lines above `index` that may be headings too, the nearest first.
std::vector<Cells> rows_above(const std::vector<std::string>& lines,
                              const std::vector<bool>& is_setting, size_t index,
                              const Table& table) {
  constexpr size_t kMostLines = 4;
  const size_t first = index - std::min(index, kMostLines);
  std::vector<Cells> rows;
  while (index-- > first) {
    const Cells cells = heading_cells(lines[index], table);
    if (is_setting[index] && !is_about_all_columns(cells, table)) {
      break;
    }
    if (!is_rule(title_cells(lines[index], table.separator))) {
      rows.push_back(cells);
    }
  }
  return rows;
}

// Whether the line ends inside a cell in quotes.
bool leaves_quote_open(const std::string& line, char separator) {
  if (std::ranges::count(line, '"') % 2 == 0) {
    return false;
  }
  const size_t quote = line.rfind('"');
  return quote == 0 || line[quote - 1] == separator;
}

// A spreadsheet keeps the line breaks of a cell, such as that between "Ua" and "[kV]", in quotes.
std::vector<std::string> join_broken_cells(const std::vector<std::string>& lines, char separator) {
  std::vector<std::string> joined;
  for (size_t first = 0; first < lines.size(); ++first) {
    std::string whole = lines[first];
    size_t last = first;
    while (leaves_quote_open(whole, separator) && last + 1 < lines.size()) {
      whole += ' ' + lines[++last];
    }
    const bool is_closed = std::ranges::count(whole, '"') % 2 == 0;
    joined.push_back(is_closed ? whole : lines[first]);
    first = is_closed ? last : first;
  }
  return joined;
}

// Such as "All voltages in kV".
bool mentions_a_unit(const std::string& line) {
  constexpr std::array<std::string_view, 4> kPhrases{" in kV", " in mV", " in kA", " in mA"};
  return std::ranges::any_of(
      kPhrases, [&](std::string_view phrase) { return line.find(phrase) != std::string::npos; });
}

}  // namespace

// The names are on the last line before the data that is about as wide as they are and holds no
// setting. A line of units may follow it, and so may rules.
void read_title_lines(const std::vector<std::string>& written, Table& table) {
  const std::vector<std::string> lines = join_broken_cells(written, table.separator);
  std::vector<bool> is_setting;
  for (const std::string& line : lines) {
    const char separator = separator_of_settings(line, table.separator);
    is_setting.push_back(table.preamble.add_line(title_cells(line, separator)));
  }
  Fields fields;
  for (size_t index = lines.size(); index-- > 0;) {
    const Cells cells = heading_cells(lines[index], table);
    const std::vector<Cells> above = rows_above(lines, is_setting, index, table);
    const bool fit_names = table.units.empty() && !above.empty() && are_units_of(above[0], cells);
    if (!fit_names && 2 * cells.size() <= table.required_columns &&
        !is_heading_but_for_a_cell(cells, table)) {
      continue;
    }
    if (is_rule(cells)) {
      table.headings.push_back(lines[index]);
      continue;
    }
    fields.assign(lines[index], table.separator);
    Cells over_data = cells;
    over_data.resize(std::min(cells.size(), table.required_columns));
    const bool are_units = fit_names || (table.units.empty() && is_row_of_units(over_data));
    if ((is_setting[index] && !is_about_all_columns(cells, table)) ||
        (!are_units && !numbers_its_columns(fields) && is_row_of_settings(over_data))) {
      continue;
    }
    table.headings.push_back(lines[index]);
    (are_units ? table.units : table.names) = cells;
    if (!are_units) {
      read_upper_headings(above, table);
      break;
    }
  }
  take_settings_from_headings(table);
  for (const std::string& line : lines) {
    if (mentions_a_unit(line) && std::ranges::count(table.headings, line) == 0) {
      table.remark_on_units = to_utf8(line);
    }
  }
}

bool numbers_its_columns(const Fields& fields) {
  int64_t previous = 0;
  for (size_t index = 1; index < width_of(fields); ++index) {
    constexpr int64_t kMostSkipped = 8;  // The channels of an oscilloscope that are switched off
    const int64_t number = parse_integer(fields.text(index)).value_or(0);
    if (number <= previous || number > previous + kMostSkipped) {
      return false;
    }
    previous = number;
  }
  return is_word(fields.text(0)) || (fields.text(0).empty() && previous > 1);
}

Cells cells_of(const Fields& fields) {
  Cells cells(fields.size());
  for (size_t index = 0; index < cells.size(); ++index) {
    cells[index] = fields.text(index);
  }
  return cells;
}

}  // namespace sagitta::recording::csv
