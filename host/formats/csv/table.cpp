#include "host/formats/csv/table.hpp"

#include <algorithm>
#include <set>
#include <span>

#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/formats/csv/misplaced_names.hpp"
#include "host/formats/csv/title_lines.hpp"
#include "host/formats/recording/recording.hpp"
#include "host/formats/text/decimal_mark.hpp"
#include "host/formats/text/line_reader.hpp"
#include "host/formats/text/numbers.hpp"

namespace sagitta::recording::csv {
namespace {

constexpr size_t kProbedLines = 2 * kMostTitleLines;
constexpr size_t kProbedBytes = size_t{1} << 20;

// Where two separators do equally well, as a tab and a space can, the first is taken.
constexpr std::array kSeparators{';', '\t', '|', ',', ' '};

struct Line {
  size_t number;
  std::string text;
};

std::vector<Line> probe(const Input& input) {
  LineReader reader(input);
  std::vector<Line> lines;
  for (std::string text;
       lines.size() < kProbedLines && reader.bytes_read() < kProbedBytes && reader.next(text);) {
    if (text.find_first_not_of(" \t,;|\"") != std::string::npos) {
      lines.push_back({reader.number(), text});
    }
  }
  return lines;
}

// The separator that cuts the most lines into nothing but values, and then into the most. Cutting
// "1,5;2,5" at its commas gives more cells, but leaves "5;2".
char find_separator(const std::vector<Line>& lines) {
  const auto merit = [&](char separator) {
    Fields fields;
    double total = 0;
    for (const Line& line : lines) {
      fields.assign(line.text, separator);
      const size_t values = values_in(fields);
      size_t filled = 0;
      for (size_t index = 0; index < fields.size(); ++index) {
        filled += fields.text(index).empty() ? 0 : 1;
      }
      total += static_cast<double>(values) / static_cast<double>(std::max<size_t>(filled, 1)) *
               (values > 1 ? 1 : 0.1);
    }
    return total;
  };
  std::array<double, kSeparators.size()> merits{};
  std::ranges::transform(kSeparators, merits.begin(), merit);
  return kSeparators.at(std::ranges::max_element(merits) - merits.begin());
}

// The shape of a row of data, which the later half of the probed lines shows.
class RowShape {
 public:
  RowShape(std::span<const Line> later_lines, char separator) {
    std::vector<size_t> values;
    size_t labels = 0;
    Fields fields;
    for (const Line& line : later_lines) {
      fields.assign(line.text, separator);
      values.resize(std::max(values.size(), std::min(fields.size(), kMostChannels)));
      for (size_t column = 0; column < std::min(fields.size(), values.size()); ++column) {
        values[column] += is_value(fields.text(column)) && !is_comment(line.text) ? 1 : 0;
      }
      labels += is_word(fields.text(0)) ? 1 : 0;
    }
    const size_t most = values.empty() ? 0 : std::ranges::max(values);
    for (size_t column = 0; column < values.size(); ++column) {
      if (2 * values[column] > most) {
        columns_.push_back(column);
      }
    }
    rows_have_labels_ = 2 * labels > most;
  }

  size_t first_column() const { return columns_.empty() ? 0 : columns_.front(); }

  // A line such as "Ratio,1,1,1" has as many numbers as a row, but a label where a row has its
  // first value, or just before that. A setting beside the data stands further left, with its own
  // value.
  bool fits(const Fields& fields) const {
    const size_t values = std::ranges::count_if(
        columns_, [&](size_t column) { return is_value(fields.text(column)); });
    const bool has_label = is_word(fields.text(first_column())) ||
                           (first_column() == 1 && !rows_have_labels_ && is_word(fields.text(0)));
    return 2 * values > columns_.size() && !has_label;
  }

 private:
  std::vector<size_t> columns_;
  bool rows_have_labels_ = false;
};

// A title may be a lone date or number, so the data begin with two rows.
size_t count_titles(const std::vector<Line>& lines, const RowShape& shape, char separator,
                    const std::string& origin) {
  Fields fields;
  Fields next;
  for (size_t index = 0; index + 1 < lines.size() && index <= kMostTitleLines; ++index) {
    fields.assign(lines[index].text, separator);
    next.assign(lines[index + 1].text, separator);
    if (!is_comment(lines[index].text) && !numbers_its_columns(fields) && shape.fits(fields) &&
        (shape.fits(next) || (values_in(next) > 0 && !is_word(next.text(0))))) {
      return index;
    }
  }
  throw InputError("{}: no rows of numbers begin in its first {} lines", origin, kMostTitleLines);
}

// A setting such as "Ratio,100,100,5" repeats its values, and a row of samples seldom does.
bool may_be_a_damaged_row(const std::string& title, const Table& table) {
  Fields fields;
  fields.assign(title, table.separator);
  if (is_comment(title) || !is_word(fields.text(table.first_data_column)) ||
      numbers_its_columns(fields) || Preamble().add_line(cells_of(fields))) {
    return false;
  }
  std::set<std::string_view> values;
  const size_t first = table.first_data_column + 1;
  for (size_t column = first; column < table.required_columns; ++column) {
    if (!is_value(fields.text(column))) {
      return false;
    }
    values.insert(fields.text(column));
  }
  return 2 * values.size() > table.required_columns - first;
}

void find_decimal_mark(Table& table) {
  DecimalMarkFinder marks;
  Fields fields;
  for (const Cells& row : table.rows) {
    std::string numbers;
    for (size_t column = 0; column < table.columns; ++column) {
      numbers += table.holds_data[column] ? split_quantity(row[column]).number : "";
      numbers += '\n';
    }
    fields.assign(numbers, '\n');
    marks.add_row(fields);
  }
  table.decimal_mark = marks.mark(table.separator);
  table.doubtful_number = marks.doubtful_number(table.separator);
}

// Settings beside the data take up only the first rows, and stand among words.
void find_data_columns(Table& table) {
  for (size_t column = 0; column < table.columns; ++column) {
    const auto has_value = [&](const Cells& row) {
      return is_value(row[column]);
    };
    const auto later = table.rows.begin() + std::ssize(table.rows) / 2;
    const bool fills_early_rows =
        2 * std::count_if(table.rows.begin(), later, has_value) > later - table.rows.begin();
    table.holds_data.push_back(fills_early_rows || std::any_of(later, table.rows.end(), has_value));
  }
}

void read_settings_beside_data(Table& table) {
  for (Cells row : table.rows) {
    for (size_t column = 0; column < row.size(); ++column) {
      const bool is_data = column < table.columns && table.holds_data[column];
      row[column] = is_data ? "" : to_utf8(row[column]);
    }
    table.preamble.add_line(row);
  }
}

size_t median_of(std::vector<size_t> counts) {
  std::ranges::sort(counts);
  return counts[counts.size() / 2];
}

}  // namespace

std::vector<Heading> headings_of(const Table& table) {
  std::vector<Heading> headings(table.columns);
  std::ranges::transform(table.names, table.units, headings.begin(), read_heading);
  return headings;
}

bool is_comment(std::string_view line) {
  line = trim(line);
  return (line.starts_with('#') && !starts_with_spreadsheet_error(line)) ||
         line.starts_with("//") || line.starts_with('%') ||
         (line.size() > 4 && line.find_first_not_of("-=") == std::string_view::npos);
}

size_t width_of(const Fields& fields) {
  size_t width = fields.size();
  while (width > 0 && fields.text(width - 1).empty()) {
    --width;
  }
  return width;
}

size_t values_in(const Fields& fields) {
  size_t values = 0;
  size_t words = 0;
  for (size_t index = 0; index < fields.size(); ++index) {
    if (is_value(fields.text(index))) {
      ++values;
    } else if (!says_missing(fields.text(index))) {
      ++words;
    }
  }
  return values > words ? values : 0;
}

Table survey_table(const Input& input) {
  const std::vector<Line> lines = probe(input);
  Table table;
  table.separator = find_separator(lines);
  const auto later_lines = std::span(lines).subspan(lines.size() / 2);
  const RowShape shape(later_lines, table.separator);
  const size_t titles = count_titles(lines, shape, table.separator, input.name);
  table.lines_before = lines[titles].number - 1;
  table.first_data_column = shape.first_column();

  Fields fields;
  std::vector<size_t> widths;
  for (const Line& line : std::span(lines).subspan(titles)) {
    fields.assign(line.text, table.separator);
    if (fields.size() > kMostChannels) {
      throw InputError("{}: line {}: more than the limit of {} columns", input.name, line.number,
                       kMostChannels);
    }
    const bool may_be_data =
        shape.fits(fields) || (values_in(fields) > 0 && !is_word(fields.text(0)));
    if (widths.size() < 2 || (!is_comment(line.text) && may_be_data)) {
      widths.push_back(width_of(fields));
      table.rows.push_back(cells_of(fields));
    }
  }
  table.columns = table.required_columns = std::max(median_of(widths), table.first_data_column + 1);

  std::vector<std::string> title_lines;
  for (const Line& line : std::span(lines).first(titles)) {
    title_lines.push_back(line.text);
  }
  read_title_lines(title_lines, table);
  if (titles > 0 && may_be_a_damaged_row(title_lines.back(), table)) {
    table.doubtful_title = lines[titles - 1].number;
  }
  for (Cells& row : table.rows) {
    row.resize(std::max(row.size(), table.columns));
  }
  table.first_column_is_empty =
      std::ranges::all_of(table.rows, [](const Cells& row) { return row.front().empty(); });
  find_data_columns(table);
  read_settings_beside_data(table);
  find_decimal_mark(table);
  drop_default_names(table);
  align_short_headings(table);
  return table;
}

}  // namespace sagitta::recording::csv
