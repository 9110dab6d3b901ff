// How the numbers of a column run in the first rows of a table.
#pragma once

#include <functional>

#include "host/formats/csv/table.hpp"

namespace sagitta::recording::csv {

// NaN where a cell holds no number, or a voltage or current with its unit. A cell with a unit of
// time gives seconds.
std::vector<double> numbers_in(const Table& table, size_t column);

// Whether nearly all steps are good. One bad cell must be reported, and not change the column's
// meaning.
bool mostly_steps(const std::vector<double>& numbers, const std::function<bool(double)>& is_good);

bool counts_rows(const std::vector<double>& numbers);
bool rises(const std::vector<double>& numbers);

// How far the numbers stray from the straight line between the first and the last, as a share of
// their rise.
double unevenness(const std::vector<double>& numbers);

// In a straight line, as times do. A slice of a sine may rise too.
bool rises_evenly(const std::vector<double>& numbers);

}  // namespace sagitta::recording::csv
