#pragma once

#include <string>

#include "hls/compiler/states/expressions.hpp"
#include "hls/compiler/text.hpp"

namespace sagitta::hlsc {

// The literal for a state's number.
std::string state_code(const Schedule& schedule, size_t state);

// Writes the items of the state machine's `case`.
void write_states(const Kernel& kernel, const Widths& widths, const Schedule& schedule,
                  const Expressions& expressions, Text& text);

}  // namespace sagitta::hlsc
