// The unit or the level among the words of a name, where no brackets set it apart.
#pragma once

#include "host/formats/csv/headings.hpp"

namespace sagitta::recording::csv {

// Of voltage, current or time.
bool is_known_unit(std::string_view text);

// Reads any unit as the last word, and one with a prefix anywhere, as in "Ua{kV}" or "kV_A". To
// miss a prefix, or to take a level for one, would be an error of a thousand times.
Heading read_unit_in_name(const std::string& name);

}  // namespace sagitta::recording::csv
