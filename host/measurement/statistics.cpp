#include "host/measurement/statistics.hpp"

#include <algorithm>
#include <cmath>

namespace sagitta {
namespace {

double to_summand(Aggregation rule, double value) {
  if (rule == Aggregation::kMean) {
    return value;
  }
  return rule == Aggregation::kRms ? value * value : 1 / value;
}

double from_mean(Aggregation rule, double mean) {
  if (rule == Aggregation::kMean) {
    return mean;
  }
  return rule == Aggregation::kRms ? std::sqrt(mean) : 1 / mean;
}

}  // namespace

void Statistics::add(const Window& window) {
  const std::vector<Quantity>& quantities = catalogue();
  for (size_t index = 0; index < quantities.size(); ++index) {
    const double value = quantities[index].formula(window);
    if (!std::isnan(value)) {
      Tally& tally = tallies_[index];
      tally.minimum = std::min(tally.minimum, value);
      tally.maximum = std::max(tally.maximum, value);
      tally.sum += to_summand(quantities[index].aggregation, value);
      ++tally.count;
    }
  }
}

std::vector<float> Statistics::variables(bool flagged) const {
  std::vector<float> values;
  for (size_t index = 0; index < tallies_.size(); ++index) {
    const Tally& tally = tallies_[index];
    const double mean = tally.sum / static_cast<double>(tally.count);
    const double average = from_mean(catalogue()[index].aggregation, mean);
    for (const double value : {tally.minimum, average, tally.maximum}) {
      values.push_back(static_cast<float>(tally.count == 0 ? kUnmeasured : value));
    }
  }
  values.push_back(flagged ? 1 : 0);
  return values;
}

}  // namespace sagitta
