#include "host/formats/csv/first_rows.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "host/formats/recording/units.hpp"
#include "host/formats/text/numbers.hpp"

namespace sagitta::recording::csv {
namespace {

// From the first number to the last, so that a bad cell at an end does not decide.
std::span<const double> without_bad_ends(std::span<const double> numbers) {
  while (numbers.size() > 1 && std::isnan(numbers.front())) {
    numbers = numbers.subspan(1);
  }
  while (numbers.size() > 1 && std::isnan(numbers.back())) {
    numbers = numbers.first(numbers.size() - 1);
  }
  return numbers;
}

}  // namespace

std::vector<double> numbers_in(const Table& table, size_t column) {
  std::vector<double> numbers(table.rows.size());
  std::ranges::transform(table.rows, numbers.begin(), [&](const Cells& row) -> double {
    const Quantity quantity = split_quantity(row[column]);
    if (unit_named(quantity.unit).is_electrical()) {
      return NAN;
    }
    return parse_written_number(quantity.number, table.decimal_mark).value_or(NAN) *
           to_seconds(time_unit(quantity.unit).value_or(std::chrono::seconds(1)));
  });
  return numbers;
}

bool mostly_steps(const std::vector<double>& numbers, const std::function<bool(double)>& is_good) {
  size_t good = 0;
  for (size_t index = 1; index < numbers.size(); ++index) {
    good += is_good(numbers[index] - numbers[index - 1]) ? 1 : 0;
  }
  return 20 * good >= 19 * (numbers.size() - 1);
}

bool counts_rows(const std::vector<double>& numbers) {
  return mostly_steps(numbers, [](double step) { return step == 1; });
}

bool rises(const std::vector<double>& numbers) {
  const std::span<const double> good = without_bad_ends(numbers);
  return good.back() > good.front() && mostly_steps(numbers, [](double step) { return step >= 0; });
}

double unevenness(const std::vector<double>& numbers) {
  const std::span<const double> good = without_bad_ends(numbers);
  const double rise = good.back() - good.front();
  const double step = rise / static_cast<double>(good.size() - 1);
  double largest = 0;
  for (size_t row = 0; row < good.size(); ++row) {
    const double on_line = good.front() + step * static_cast<double>(row);
    largest = std::max(largest, std::abs(good[row] - on_line));
  }
  return largest / rise;
}

bool rises_evenly(const std::vector<double>& numbers) {
  constexpr double kStraight = 0.005;
  return rises(numbers) && unevenness(numbers) < kStraight;
}

}  // namespace sagitta::recording::csv
