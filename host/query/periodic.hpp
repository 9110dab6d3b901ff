#pragma once

#include <vector>

#include "host/query/text_source.hpp"
#include "host/store/database.hpp"

namespace sagitta {

// The indexes of all variables.
std::vector<size_t> all_variables();

// The intervals that lie wholly between two times, as in Enel GSTQ002, 6.10 and 6.11.
TextSource periodic_table(Database& store, Utc from, Utc to, std::vector<size_t> variables,
                          TableFormat format);

}  // namespace sagitta
