// Headings of several rows: what stands above the row that was taken for the columns' names.
#pragma once

#include <span>

#include "host/formats/csv/table.hpp"

namespace sagitta::recording::csv {

// Completes the table's names and units. `rows` are those above its names, the nearest first.
void read_upper_headings(std::span<const Cells> rows, Table& table);

}  // namespace sagitta::recording::csv
