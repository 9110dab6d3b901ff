#pragma once

#include "hls/compiler/kernel.hpp"
#include "hls/compiler/passes.hpp"

namespace sagitta::hlsc {

// Replaces every use of a pointer by registers and memories, and makes the function free-running:
// after reset it gives the statics their initial values, and then repeats its body for ever.
void lower_memory(Kernel& kernel);

// Shrinks each memory to the widest word ever stored in it.
void narrow_memories(Kernel& kernel);

// As find_widths, which cannot know that a word read is no wider than its memory or stream.
Widths find_widths(const Kernel& kernel);

// Whether there were any. What was stored in them may then be dead too.
bool drop_unread_memories(Kernel& kernel);

}  // namespace sagitta::hlsc
