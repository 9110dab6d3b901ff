// An explanation as JSON, which is also how the store keeps it.
#pragma once

#include "host/base/json_value.hpp"
#include "host/measure/events/explanation.hpp"

namespace sagitta {

Json explanation_json(const Explanation& explanation);

// The text is empty for an event that has no explanation.
std::string to_stored_text(const std::optional<Explanation>& explanation);
std::optional<Explanation> parse_explanation(std::string_view text);

}  // namespace sagitta
