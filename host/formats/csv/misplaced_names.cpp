#include "host/formats/csv/misplaced_names.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/formats/csv/first_rows.hpp"
#include "host/formats/csv/headings.hpp"
#include "host/formats/text/numbers.hpp"

namespace sagitta::recording::csv {
namespace {

bool holds_dates_or_clocks(const Table& table, size_t column) {
  const auto has_one = [column](const Cells& row) {
    return is_value(row[column]) && !is_quantity(row[column]) && !says_over_range(row[column]);
  };
  return 2 * std::ranges::count_if(table.rows, has_one) > std::ssize(table.rows);
}

// The columns on the left that hold no samples, but labels, numbers of rows, dates or times. A
// solver's times are uneven, so a column may rise in any way until the times have been met.
size_t count_leading_columns(const Table& table) {
  size_t column = table.holds_data[0] ? 0 : 1;
  for (bool has_times = false; column < table.columns; ++column) {
    const std::vector<double> numbers = numbers_in(table, column);
    const bool may_be_times = has_times ? rises_evenly(numbers) : rises(numbers);
    if (!may_be_times && !holds_dates_or_clocks(table, column)) {
      break;
    }
    has_times = has_times || (may_be_times && !counts_rows(numbers));
  }
  return column;
}

// A slice of a sine rises too, but not evenly.
bool may_hold_samples(const Table& table, size_t column) {
  const std::vector<double> numbers = numbers_in(table, column);
  return rises(numbers) && !rises_evenly(numbers);
}

size_t count_misplacement(const Table& table, const std::vector<Heading>& headings,
                          size_t leading) {
  const auto first_signal =
      static_cast<size_t>(std::ranges::find_if(headings, names_signal) - headings.begin());
  if (first_signal < leading) {
    return leading - first_signal;
  }
  // Names such as "CH1" tell nothing, but the name of the time may stand left of the times.
  const bool time_is_second = leading > 1 && names_time(headings[0]) && !names_time(headings[1]) &&
                              (!rises(numbers_in(table, 0)) || counts_rows(numbers_in(table, 0)));
  return time_is_second ? 1 : 0;
}

size_t count_lacking(const Cells& cells) {
  size_t filled = cells.size();
  while (filled > 0 && cells[filled - 1].empty()) {
    --filled;
  }
  return cells.size() - filled;
}

}  // namespace

void drop_default_names(Table& table) {
  Cells names = table.names;
  std::erase(names, "");
  for (size_t index = 0; index < names.size(); ++index) {
    if (names[index] != fmt::format("V{}", index + 1)) {
      return;
    }
  }
  // With a first column of row names or without, they reach to the last column.
  const size_t first = table.columns - names.size();
  const bool names_the_times = !names.empty() && first < count_leading_columns(table);
  if (names_the_times && !may_hold_samples(table, first)) {
    std::ranges::fill(table.names, "");
  }
}

void align_short_headings(Table& table) {
  const size_t lacking = count_lacking(table.names);
  if (lacking == 0 || lacking == table.columns || !table.holds_data.back()) {
    return;
  }
  const std::vector<Heading> headings = headings_of(table);
  const size_t leading = count_leading_columns(table);
  const size_t shift = count_misplacement(table, headings, leading);
  if (shift == 0 || shift > lacking) {
    // Only a name over the times shows that a heading begins where the rows do.
    if (std::ranges::any_of(headings, names_signal) && (leading == 0 || shift > 0)) {
      table.doubtful_heading_end = "last";
    }
    return;
  }
  if (may_hold_samples(table, leading - 1)) {
    table.doubtful_heading_end = "first";
  }
  for (Cells* cells : {&table.names, &table.units}) {
    if (shift <= count_lacking(*cells)) {
      std::ranges::rotate(*cells, cells->end() - static_cast<ptrdiff_t>(shift));
    }
  }
}

}  // namespace sagitta::recording::csv
