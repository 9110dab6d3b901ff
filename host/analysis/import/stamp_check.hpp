// Whether an import has taken the right end of each interval for its time.
#pragma once

#include "host/settings/setup.hpp"
#include "host/storage/store/database.hpp"

namespace sagitta::importing {

// Plt is the cubic mean of its twelve Pst. True if the stored values from the setup's start on
// agree only once each is moved back by its own interval's length.
bool stamps_seem_to_be_ends(Database& store, const Setup& setup);

}  // namespace sagitta::importing
