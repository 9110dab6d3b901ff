#include "host/measure/aggregation/indices.hpp"

#include <fmt/core.h>

#include <cmath>

#include "host/measure/quantities/catalogue.hpp"

namespace sagitta {
namespace {

double root_sum_square(std::span<const float> values) {
  double sum = 0;
  for (const double value : values) {
    sum += std::isnan(value) ? 0 : value * value;
  }
  return std::isnan(values.front()) ? kUnmeasured : std::sqrt(sum);
}

double share_of_the_last(std::span<const float> values) {
  const double rest = root_sum_square(values.first(values.size() - 1));
  return values.back() > 0 ? 100 * rest / values.back() : kUnmeasured;
}

}  // namespace

double Index::of(std::span<const float> values) const {
  std::array<float, kHighestJudgedOrder + 1> inputs{};  // The orders, and a THD
  for (size_t place = 0; place < variables.size(); ++place) {
    inputs.at(place) = values[variables[place]];
  }
  return formula(std::span(inputs).first(variables.size()));
}

Index plain_index(const std::string& variable) {
  return {variable, {variable_index(variable)}, [](std::span<const float> inputs) {
            return inputs.front();
          }};
}

Index harmonic_index(uint32_t lane, int first_order, int last_order) {
  const LaneName& name = kLaneNames.at(lane);
  Index index{fmt::format("{} {}-{}", name.code(), first_order, last_order),
              {},
              name.is_voltage ? share_of_the_last : root_sum_square};
  const auto take = [&](int order) {
    index.variables.push_back(variable_index(fmt::format("{}_harm_{}_avg", name.code(), order)));
  };
  for (int order = first_order; order <= last_order; ++order) {
    take(order);
  }
  if (name.is_voltage) {
    take(1);
  }
  return index;
}

Index signalling_index(uint32_t lane) {
  return plain_index(kLaneNames.at(lane).code() + "_signalling_avg");
}

std::vector<Index> short_time_indices(const Setup& setup) {
  std::vector<Index> indices;
  for (const std::vector<uint32_t>& lanes : {setup.event_lanes(), setup.phase_currents()}) {
    for (const uint32_t lane : lanes) {
      indices.push_back(harmonic_index(lane, 2, kHighestJudgedOrder));
      for (int order = 2; order <= kHighestJudgedOrder; ++order) {
        indices.push_back(harmonic_index(lane, order, order));
      }
    }
  }
  for (const uint32_t lane : setup.event_lanes()) {
    indices.push_back(signalling_index(lane));
  }
  return indices;
}

}  // namespace sagitta
