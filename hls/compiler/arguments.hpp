#pragma once

#include "hls/compiler/kernel.hpp"

namespace sagitta::hlsc {

// Makes each read of a struct argument at a variable index a choice among the words that the index
// can reach. Only those then need a multiplexer, and the back ends see constant indexes alone.
void choose_among_words(const Kernel& kernel);

}  // namespace sagitta::hlsc
