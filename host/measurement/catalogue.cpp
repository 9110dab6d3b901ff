#include "host/measurement/catalogue.hpp"

#include <fmt/core.h>

#include <map>

namespace sagitta {
namespace {

std::vector<Quantity> list_quantities() {
  using enum Aggregation;
  std::vector<Quantity> rows;
  const auto add = [&rows](std::string code, std::string_view unit, std::string_view phase,
                           Aggregation aggregation, std::function<double(const Window&)> formula) {
    rows.push_back({std::move(code), unit, phase, aggregation, std::move(formula)});
  };

  add("freq", "Hz", "", kRate, [](const Window& w) { return w.frequency; });
  for (const LaneName& name : kLaneNames) {
    const uint32_t lane = name.lane;
    add(name.code(), name.unit(), name.phase, kRms,
        [lane](const Window& w) { return w.lanes[lane].rms; });
    add(name.code() + "_THD", "%", name.phase, kRms,
        [lane](const Window& w) { return w.lanes[lane].thd; });
  }
  for (uint32_t index = 0; index < abi::kPhases; ++index) {
    const std::string_view phase = kLaneNames.at(abi::kLaneV1 + index).phase;
    add(fmt::format("p_{}", phase), "W", phase, kMean,
        [index](const Window& w) { return w.phases[index].active; });
    add(fmt::format("q_{}", phase), "var", phase, kMean,
        [index](const Window& w) { return w.phases[index].reactive; });
  }
  add("p_TOTAL", "W", "TOTAL", kMean, [](const Window& w) { return w.total.active; });
  add("q_TOTAL", "var", "TOTAL", kMean, [](const Window& w) { return w.total.reactive; });
  for (const LaneName& name : kLaneNames) {
    for (int order = 0; order < kHarmonicOrders; ++order) {
      add(fmt::format("{}_harm_{}", name.code(), order), name.unit(), name.phase, kRms,
          [lane = name.lane, order](const Window& w) { return w.lanes[lane].harmonics[order]; });
    }
  }
  return rows;
}

std::vector<std::string> list_variables() {
  std::vector<std::string> codes;
  for (const Quantity& quantity : catalogue()) {
    for (const std::string_view statistic : kStatistics) {
      codes.push_back(quantity.code + std::string(statistic));
    }
  }
  codes.emplace_back(kFlaggedCode);
  return codes;
}

std::map<std::string_view, size_t> index_variables() {
  std::map<std::string_view, size_t> indexes;
  for (const std::string& code : variable_codes()) {
    indexes.emplace(code, indexes.size());
  }
  return indexes;
}

}  // namespace

const std::vector<Quantity>& catalogue() {
  static const std::vector<Quantity> rows = list_quantities();
  return rows;
}

const std::vector<std::string>& variable_codes() {
  static const std::vector<std::string> codes = list_variables();
  return codes;
}

std::optional<size_t> find_variable(std::string_view code) {
  static const std::map<std::string_view, size_t> indexes = index_variables();
  const auto found = indexes.find(code);
  return found == indexes.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace sagitta
