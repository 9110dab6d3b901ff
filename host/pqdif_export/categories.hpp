#pragma once

#include <string_view>

#include "host/base/time.hpp"
#include "pqdif/guid.hpp"

namespace sagitta {

// The IEEE 1159 category of a dip, swell or interruption, by Enel GSTQ002, 5.6.
pqdif::Guid disturbance_category(std::string_view type, Duration duration);

}  // namespace sagitta
