#pragma once

#include <vector>

#include "host/measurement/catalogue.hpp"

namespace sagitta {

// The minimum, average and maximum of every quantity over some windows.
class Statistics {
 public:
  Statistics() : tallies_(catalogue().size()) {}

  // A quantity that the window has not measured is left out.
  void add(const Window& window);

  // In the order of variable_codes(); NaN where nothing was measured.
  std::vector<float> variables(bool flagged) const;

 private:
  struct Tally {
    double minimum = std::numeric_limits<double>::infinity();
    double maximum = -std::numeric_limits<double>::infinity();
    double sum = 0;
    uint64_t count = 0;
  };

  std::vector<Tally> tallies_;
};

}  // namespace sagitta
