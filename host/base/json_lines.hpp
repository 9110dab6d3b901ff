#pragma once

#include <nlohmann/json_fwd.hpp>

#include <string_view>

namespace sagitta {

// The line, from 1, on which a value begins. It is part of `root`, which was parsed from `text`.
size_t line_of(const nlohmann::json& value, const nlohmann::json& root, std::string_view text);

}  // namespace sagitta
