// A heading with fewer cells than the rows. R gives its row names no heading, and one "Time" may
// stand over a date and a clock.
#pragma once

#include "host/formats/csv/table.hpp"

namespace sagitta::recording::csv {

// Moves the names and units to the right if the first rows show that the cells lack on the left.
void align_short_headings(Table& table);

}  // namespace sagitta::recording::csv
