#pragma once

#include <optional>
#include <string_view>

#include "host/base/time.hpp"

namespace sagitta::comtrade {

// Day and month are read in the revision's order, unless only the other order gives a date.
// The year may also come first, and dots or dashes may stand for the slashes.
std::optional<Utc> parse_date_time(std::string_view date, std::string_view time, bool month_first);

// How far the recorder's clock was ahead of UTC: "+9", "-5h30". Zero if the text does not say.
Duration parse_time_code(std::string_view text);

}  // namespace sagitta::comtrade
