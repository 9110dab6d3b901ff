// The lines above a table's data: its headings, and an instrument's settings.
#pragma once

#include "host/formats/csv/table.hpp"

namespace sagitta::recording::csv {

// Fills in the table's names, units, headings and preamble. The headings may add columns.
void read_title_lines(const std::vector<std::string>& written, Table& table);

// Whether the line is a heading like an oscilloscope's "x-axis,1,2,3".
bool numbers_its_columns(const Fields& fields);

Cells cells_of(const Fields& fields);

}  // namespace sagitta::recording::csv
