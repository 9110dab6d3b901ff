// The results of `analyze`, and the ways to print them.
#pragma once

#include <ostream>

#include "app/commands.hpp"
#include "host/measure/instrument.hpp"
#include "host/measure/signal.hpp"
#include "host/storage/store/database.hpp"

namespace sagitta::app {

struct Analysis {
  const AnalyzeOptions& options;
  const Signal& signal;
  Summary summary;
  Database& store;  // With the intervals and events
  std::vector<std::string> warnings;
};

void print_json(const Analysis& analysis, std::ostream& out);
void print_text(const Analysis& analysis, std::ostream& out);

// For one recording among many: its name, its warnings, and the sentence of each event.
void print_briefly(const Analysis& analysis, const std::string& name, std::ostream& out);

}  // namespace sagitta::app
