// The results of `analyze`, and the two ways to print them.
#pragma once

#include <ostream>

#include "app/commands.hpp"
#include "host/instrument/instrument.hpp"
#include "host/store/database.hpp"
#include "sim/signal/signal.hpp"

namespace sagitta::app {

struct Analysis {
  const AnalyzeOptions& options;
  const sim::Signal& signal;
  Summary summary;
  Database& store;  // With the intervals and events
  std::vector<std::string> warnings;
};

void print_json(const Analysis& analysis, std::ostream& out);
void print_text(const Analysis& analysis, std::ostream& out);

}  // namespace sagitta::app
