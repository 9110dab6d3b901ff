#include "host/formats/csv/time_columns.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/formats/csv/first_rows.hpp"
#include "host/formats/recording/channel_names.hpp"
#include "host/formats/text/dates.hpp"
#include "host/formats/text/numbers.hpp"
#include "host/formats/text/plain_number.hpp"

namespace sagitta::recording::csv {
namespace {

using namespace std::chrono_literals;

// A time beyond this many seconds, which reach to 1973, is taken to count from 1970.
constexpr double kFirstEpochSeconds = 1e8;
constexpr double kLastEpochSeconds = 4e9;

// The first unit in which the value is a date of our times; otherwise seconds.
Duration unit_by_size(double value) {
  for (const Duration unit : {Duration(1s), Duration(1ms), Duration(1us), Duration(1ns)}) {
    const double seconds = value * to_seconds(unit);
    if (seconds > kFirstEpochSeconds && seconds < kLastEpochSeconds) {
      return unit;
    }
  }
  return 1s;
}

// Either of the first two rows decides, so that one bad cell does not.
void find_date_and_clock(const Table& table, TimeColumns& columns) {
  for (size_t column = 0; column < table.columns; ++column) {
    for (const Cells& row : {table.rows[0], table.rows[1]}) {
      if (!table.holds_data[column] || is_quantity(row[column])) {
        continue;
      }
      const auto [date, clock] = split_date_and_clock(row[column]);
      if (!columns.date && parse_date(date)) {
        columns.date = column;
      }
      if (!columns.clock && parse_clock(clock)) {
        columns.clock = column;
      }
    }
  }
}

DateOrder order_of(std::string_view text, const ReadOptions& options, const std::string& origin) {
  const std::optional<WrittenDate> date = parse_date(text);
  // Only those who write the day first write dots.
  if (!date || !date->is_ambiguous() || text.find('.') != std::string_view::npos) {
    return options.date_order.value_or(date && !date->day_first ? DateOrder::kMonthFirst
                                                                : DateOrder::kDayFirst);
  }
  if (!options.date_order) {
    throw InputError(
        "{}: the date {} may have its day or its month first; say which with --date-order dmy or "
        "mdy",
        origin, quote(text));
  }
  return *options.date_order;
}

// Without a name that says so, the time is the column that rises most evenly and is no voltage or
// current. A slice of a sine rises too, so a column after the first must rise in a straight line.
std::optional<size_t> find_unnamed_time(const Table& table, const std::vector<Heading>& headings,
                                        const TimeColumns& known) {
  std::optional<size_t> best;
  double least = std::numeric_limits<double>::infinity();
  size_t candidates = 0;
  for (size_t column = 0; column < table.columns; ++column) {
    if (!table.holds_data[column] || known.include(column)) {
      continue;
    }
    const bool is_first = ++candidates == 1;
    if (!headings[column].unit.empty() ||
        kind_of_name(headings[column].name) != ChannelKind::kOther) {
      continue;
    }
    const std::vector<double> numbers = numbers_in(table, column);
    if ((is_first ? rises(numbers) : rises_evenly(numbers)) && unevenness(numbers) < least / 2) {
      best = column;
      least = unevenness(numbers);
    }
  }
  return candidates > 1 ? best : std::nullopt;
}

std::optional<size_t> find_named_time(const Table& table, const std::vector<Heading>& headings,
                                      const TimeColumns& known) {
  for (size_t column = 0; column < table.columns; ++column) {
    const bool says_time =
        names_time(headings[column]) || time_unit(split_quantity(table.rows[1][column]).unit);
    if (!known.include(column) && says_time &&
        mostly_steps(numbers_in(table, column), [](double step) { return !std::isnan(step); })) {
      return column;
    }
  }
  return std::nullopt;
}

Duration unit_of_time(const Table& table, const Heading& heading, size_t column) {
  const std::vector<Preamble::Value> stated = table.preamble.values(Preamble::Key::kTimeUnit);
  for (const std::string_view unit :
       {std::string_view(heading.unit), split_quantity(table.rows[1][column]).unit,
        stated.empty() ? std::string_view() : std::string_view(stated.front().text)}) {
    if (const std::optional<Duration> length = time_unit(unit)) {
      return *length;
    }
  }
  return unit_by_size(numbers_in(table, column)[0]);
}

std::vector<size_t> repeats_of(const Table& table, size_t time_column) {
  std::vector<size_t> repeats;
  for (size_t column = time_column + 1; column < table.columns; ++column) {
    const auto is_same = [&](const Cells& row) {
      return row[column] == row[time_column];
    };
    if (std::ranges::all_of(table.rows, is_same)) {
      repeats.push_back(column);
    }
  }
  return repeats;
}

double power_of_ten(int exponent) {
  const auto size = static_cast<size_t>(std::abs(exponent));
  if (size >= kPowersOfTen.size()) {
    return std::pow(10.0, exponent);
  }
  return exponent < 0 ? 1 / kPowersOfTen.at(size) : kPowersOfTen.at(size);
}

// From the first that is not 0, and without those of an exponent.
int significant_digits(std::string_view number) {
  int digits = 0;
  for (const char c : number) {
    if (c == 'e' || c == 'E') {
      break;
    }
    digits += is_digit(c) && (digits > 0 || c != '0') ? 1 : 0;
  }
  return digits;
}

}  // namespace

TimeColumns find_time_columns(const Table& table, const std::vector<Heading>& headings,
                              const ReadOptions& options, const std::string& origin) {
  TimeColumns columns;
  columns.decimal_mark = table.decimal_mark;
  find_date_and_clock(table, columns);
  if (columns.date) {
    columns.order =
        order_of(split_date_and_clock(table.rows[0][*columns.date]).first, options, origin);
  }
  const size_t first = table.first_data_column;
  const bool states_rate = table.preamble.number(Preamble::Key::kRate) ||
                           table.preamble.number(Preamble::Key::kInterval);
  const bool may_count_rows =
      names_row_number(headings[first]) || (states_rate && !time_unit(headings[first].unit));
  if (!columns.include(first) && may_count_rows && counts_rows(numbers_in(table, first))) {
    columns.row_number = first;
  }
  columns.elapsed = find_named_time(table, headings, columns);
  if (!columns.tell_time()) {
    columns.elapsed = find_unnamed_time(table, headings, columns);
  }
  if (columns.elapsed) {
    const size_t column = *columns.elapsed;
    columns.unit = unit_of_time(table, headings[column], column);
    columns.repeats = repeats_of(table, column);
  }
  return columns;
}

TimeReader::Stamp TimeReader::read(const Fields& row, const TableReader& table) {
  Stamp stamp = columns_.elapsed ? read_number(row, table) : read_clock(row, table);
  if (!first_) {
    first_ = stamp.time;
    if (columns_.date && columns_.clock) {
      start_ = Utc(TimeReader(columns_).read_clock(row, table).time);
    } else if (!columns_.elapsed || to_seconds(stamp.time) > kFirstEpochSeconds) {
      start_ = Utc(std::max(stamp.time, Duration::zero()));
    }
  }
  stamp.time -= *first_;
  return stamp;
}

void TimeReader::rewind() {
  TimeReader fresh(columns_);
  fresh.decimals_ = decimals_;
  fresh.digits_ = digits_;
  *this = std::move(fresh);
}

TimeReader::Stamp TimeReader::read_clock(const Fields& row, const TableReader& table) {
  const std::string_view cell = row.text(columns_.clock.value_or(0));
  const std::optional<WrittenClock> clock = parse_clock(split_date_and_clock(cell).second);
  if (!clock) {
    throw InputError("{}: expected a time such as 22:01:11.125094, found {}", table.place(),
                     quote(to_utf8(cell)));
  }
  if (columns_.date) {
    const std::string_view text = split_date_and_clock(row.text(*columns_.date)).first;
    if (text != date_text_ || text.empty()) {
      const std::optional<WrittenDate> date = parse_date(text);
      date_ = date ? date->in_order(columns_.order).time_since_epoch() : Duration(-1);
      if (date_ < Duration::zero() || to_seconds(date_) > kLastEpochSeconds) {
        throw InputError("{}: expected a date from 1970 to 2094, found {}", table.place(),
                         quote(to_utf8(text)));
      }
      date_text_ = text;
    }
  } else if (clock->after_midnight < last_clock_ - 23h && to_seconds(date_) < kLastEpochSeconds) {
    date_ += 24h;
  }
  last_clock_ = clock->after_midnight;
  decimals_ = std::max(decimals_, static_cast<int>(clock->decimals));
  return {date_ + clock->after_midnight, std::max(power_of_ten(-decimals_), 1e-9)};
}

TimeReader::Stamp TimeReader::read_number(const Fields& row, const TableReader& table) {
  const std::string_view cell = row.text(columns_.elapsed.value_or(0));
  double unit = to_seconds(columns_.unit);
  double value = NAN;
  int digits = 0;
  // A cell lies in a line, so a separator, a quote or the line's end follows it.
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage)
  if (read_plain_number(cell.data(), columns_.decimal_mark, value) == std::to_address(cell.end())) {
    digits = significant_digits(cell);
  } else {
    const Quantity quantity = split_quantity(cell);
    const std::string text = to_plain_number(quantity.number, columns_.decimal_mark);
    const std::optional<Duration> own_unit =
        quantity.unit.empty() ? columns_.unit : time_unit(quantity.unit);
    unit = to_seconds(own_unit.value_or(1s));
    value = own_unit ? parse_number(text).value_or(NAN) : NAN;
    digits = significant_digits(text);
  }
  if (std::isnan(value) || std::abs(value) * unit > kLastEpochSeconds) {
    throw InputError("{}: expected a number for the time, found {}", table.place(),
                     quote(to_utf8(cell)));
  }
  return stamp_of(value, digits, unit);
}

std::optional<TimeReader::Stamp> TimeReader::read_plain(std::string_view cell) {
  const double unit = to_seconds(columns_.unit);
  double value = NAN;
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): as in read_number()
  const char* end = read_plain_number(cell.data(), columns_.decimal_mark, value);
  if (!first_ || end != std::to_address(cell.end()) || std::abs(value) * unit > kLastEpochSeconds) {
    return std::nullopt;
  }
  Stamp stamp = stamp_of(value, significant_digits(cell), unit);
  stamp.time -= *first_;
  return stamp;
}

// The time was written either to so many decimals, or to so many digits.
TimeReader::Stamp TimeReader::stamp_of(double value, int digits, double unit) {
  const double size = std::abs(value);
  if (size < power_of_ten(magnitude_) || size >= power_of_ten(magnitude_ + 1)) {
    magnitude_ = size == 0 ? -99 : static_cast<int>(std::floor(std::log10(size)));
  }
  digits_ = std::max(digits_, digits);
  decimals_ = value == 0 ? decimals_ : std::max(decimals_, digits - 1 - magnitude_);
  const double last_digit =
      power_of_ten(std::max(-std::max(decimals_, 0), magnitude_ + 1 - digits_));
  const double noise = 4 * std::numeric_limits<double>::epsilon() * size;

  return {from_seconds(value * unit), std::max(unit * (last_digit + noise), 1e-9)};
}

}  // namespace sagitta::recording::csv
