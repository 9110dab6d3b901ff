#pragma once

#include <functional>
#include <ostream>

namespace sagitta::app {

// Runs `work` for each number below `count`, on all cores, and copies what it writes to `out` in
// the order of the numbers. Text waits in temporary files, of which only a few are open at a time.
// If standard error is a terminal, it shows a bar of the progress.
void work_in_order(size_t count, const std::function<void(size_t, std::ostream&)>& work,
                   std::ostream& out);

}  // namespace sagitta::app
