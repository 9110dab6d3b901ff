// Names of signals that stand over row numbers or times, as R writes them in two ways.
#pragma once

#include "host/formats/csv/table.hpp"

namespace sagitta::recording::csv {

// R calls columns without a name V1, V2 and so on. They are no voltages if V1 holds the times.
void drop_default_names(Table& table);

// R gives its row names no heading, and one "Time" may stand over a date and a clock. This moves
// the names and units to the right if the first rows show that the heading lacks cells on the left.
void align_short_headings(Table& table);

}  // namespace sagitta::recording::csv
