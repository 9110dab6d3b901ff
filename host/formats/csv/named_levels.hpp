// The unit of a column whose name states a level, as "Ua 110 kV" does, and which has no other.
#pragma once

#include "host/formats/csv/channel_columns.hpp"

namespace sagitta::recording::csv {

// Numbers that fit the level in volts or amperes are in those. Where they may as well be in the
// level's unit, a warning says how they are read.
void check_named_levels(const Table& table, const std::vector<Heading>& headings,
                        const std::vector<ChannelColumn*>& channels,
                        std::vector<std::string>& warnings);

}  // namespace sagitta::recording::csv
