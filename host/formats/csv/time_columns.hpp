// The columns of a table that tell its time, and how to read them.
#pragma once

#include <algorithm>

#include "host/formats/csv/headings.hpp"
#include "host/formats/csv/table_reader.hpp"

namespace sagitta::recording::csv {

struct TimeColumns {
  std::optional<size_t> date;
  std::optional<size_t> clock;    // May be the column of the date
  std::optional<size_t> elapsed;  // A number. Where there is one, the clock gives only the start.
  std::optional<size_t> row_number;
  std::vector<size_t> repeats;  // Some programs write the time again before each channel
  Duration unit = std::chrono::seconds(1);
  DateOrder order = DateOrder::kDayFirst;
  char decimal_mark = '.';

  bool tell_time() const { return clock || elapsed; }
  bool include(size_t column) const {
    return date == column || clock == column || elapsed == column || row_number == column ||
           std::ranges::binary_search(repeats, column);
  }
};

// Throws an InputError if the order of day and month is neither plain nor given.
TimeColumns find_time_columns(const Table& table, const std::vector<Heading>& headings,
                              const ReadOptions& options, const std::string& origin);

// Reads the rows of one pass, in order.
class TimeReader {
 public:
  struct Stamp {
    Duration time;  // Since the first row
    double resolution;
  };

  explicit TimeReader(TimeColumns columns) : columns_(std::move(columns)) {}

  Stamp read(const Fields& row, const TableReader& table);

  // The same for a row after the first, from the cell of its number alone. Empty if read() must
  // decide.
  std::optional<Stamp> read_plain(std::string_view cell);

  // Begins another pass, and keeps what the reader has learnt of the stamps' resolution.
  void rewind();

  // The time of the first row; the start of 1970 if the table has no date.
  Utc start() const { return start_; }

 private:
  Stamp read_clock(const Fields& row, const TableReader& table);
  Stamp read_number(const Fields& row, const TableReader& table);
  Stamp stamp_of(double value, int digits, double unit);

  TimeColumns columns_;
  std::optional<Duration> first_;
  Utc start_;
  std::string date_text_;
  Duration date_{};
  Duration last_clock_{};
  int decimals_ = -99;  // The most decimals so far, since writers drop the zeros at the end
  int digits_ = 0;
  int magnitude_ = 0;  // The power of ten of the last number's first digit
};

}  // namespace sagitta::recording::csv
