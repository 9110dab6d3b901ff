#include "host/measure/aggregation/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace sagitta {
namespace {

using enum Aggregation;

constexpr double kDegree = std::numbers::pi / 180;

double to_summand(Aggregation rule, double value) {
  switch (rule) {
    case kRms:
      return value * value;
    case kRate:
      return 1 / value;
    case kCubic:
      return value * value * value;
    case kUnder:
      return (100 - value) * (100 - value);
    case kOver:
      return (100 + value) * (100 + value);
    case kDirection:
      return std::cos(value * kDegree);
    case kMean:
    case kAdded:
      break;
  }
  return value;
}

}  // namespace

double Statistics::Tally::average(Aggregation rule) const {
  const double mean = sum / count;
  switch (rule) {
    case kRms:
      return std::sqrt(mean);
    case kRate:
      return 1 / mean;
    case kCubic:
      return std::cbrt(mean);
    case kUnder:
      return 100 - std::sqrt(mean);
    case kOver:
      return std::sqrt(mean) - 100;
    case kDirection:
      return std::atan2(cross_sum, sum) / kDegree;
    case kAdded:
      return sum;
    case kMean:
      break;
  }
  return mean;
}

void Statistics::Tally::take_in(const Tally& other, double weight) {
  minimum = std::min(minimum, other.minimum);
  maximum = std::max(maximum, other.maximum);
  sum += weight * other.sum;
  cross_sum += weight * other.cross_sum;
  count += weight * other.count;
}

inline void Statistics::Tally::add(Aggregation rule, double value) {
  const double cross = rule == kDirection ? std::sin(value * kDegree) : 0;
  const auto extreme = static_cast<float>(value);
  take_in({extreme, extreme, to_summand(rule, value), cross, 1}, 1);
}

float Statistics::combine(size_t variable, std::span<const float> parts) {
  const Statistic statistic =
      is_flag(variable) ? Statistic::kMaximum : sagitta::variables()[variable].statistic;
  if (statistic == Statistic::kMinimum || statistic == Statistic::kMaximum) {
    return statistic == Statistic::kMinimum ? std::ranges::min(parts) : std::ranges::max(parts);
  }
  const Aggregation rule = quantity_of(variable).aggregation;
  Tally tally;
  for (const float value : parts) {
    tally.add(rule, value);
  }
  return static_cast<float>(tally.average(rule));
}

void Statistics::add(std::span<const double> values) {
  static const std::vector<Aggregation> rules = column_of(&Quantity::aggregation);
  for (size_t index = 0; index < values.size(); ++index) {
    const double value = values[index];
    if (!std::isnan(value)) {
      tallies_[index].add(rules[index], value);
    }
  }
}

void Statistics::merge(const Statistics& part) {
  for (size_t index = 0; index < tallies_.size(); ++index) {
    tallies_[index].take_in(part.tallies_[index], 1);
  }
}

void Statistics::add_aggregate(const Statistics& part) {
  for (size_t index = 0; index < tallies_.size(); ++index) {
    if (const Tally& tally = part.tallies_[index]; tally.count > 0) {
      const bool is_added = catalogue()[index].aggregation == kAdded;
      tallies_[index].take_in(tally, is_added ? 1 : 1 / tally.count);
    }
  }
}

void Statistics::keep_only_sums() {
  for (size_t index = 0; index < tallies_.size(); ++index) {
    if (catalogue()[index].aggregation != kAdded) {
      tallies_[index] = {};
    }
  }
}

void Statistics::adopt_catalogue(const std::vector<std::string>& saved_codes) {
  const std::vector<Tally> saved = std::exchange(tallies_, std::vector<Tally>(catalogue().size()));
  for (size_t index = 0; index < std::min(saved.size(), saved_codes.size()); ++index) {
    if (const std::optional<size_t> quantity = find_quantity(saved_codes[index])) {
      tallies_[*quantity] = saved[index];
    }
  }
}

std::vector<float> Statistics::variables(bool flagged, std::optional<bool> plt_flagged) const {
  const std::vector<Quantity>& quantities = catalogue();
  std::vector<float> values;
  values.reserve(variable_codes().size());
  for (const auto [quantity, statistic] : sagitta::variables()) {
    const Tally& tally = tallies_[quantity];
    double value = statistic == Statistic::kMinimum ? tally.minimum : tally.maximum;
    if (statistic == Statistic::kAverage || statistic == Statistic::kSum) {
      value = tally.average(quantities[quantity].aggregation);
    }
    values.push_back(static_cast<float>(tally.count == 0 ? kUnmeasured : value));
  }
  values.push_back(flagged ? 1 : 0);
  values.push_back(plt_flagged ? static_cast<float>(*plt_flagged)
                               : static_cast<float>(kUnmeasured));
  return values;
}

}  // namespace sagitta
