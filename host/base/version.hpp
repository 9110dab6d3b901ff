#pragma once

#include <string_view>

namespace sagitta {

constexpr std::string_view kProgramVersion = "0.1.0";

}  // namespace sagitta
