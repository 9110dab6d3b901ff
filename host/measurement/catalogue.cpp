#include "host/measurement/catalogue.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <stdexcept>

namespace sagitta {
namespace {

using enum Aggregation;
using Rows = std::vector<Quantity>;
using Lane = Readings::Lane;

constexpr std::array<std::string_view, 3> kSuffixes{"_min", "_avg", "_max"};

Quantity as_main(Quantity quantity) {
  quantity.is_main = true;
  return quantity;
}

Quantity as_instantaneous(Quantity quantity) {
  quantity.instantaneous = true;
  return as_main(std::move(quantity));
}

// NaN stays NaN.
double positive_part(double value) {
  return value < 0 ? 0 : value;
}

void add_lane(const LaneName& name, Rows& rows) {
  const auto row = [&](const char* suffix, std::string_view unit, Aggregation aggregation,
                       auto formula) {
    return Quantity{name.code() + suffix, unit, name.phase, aggregation,
                    [lane = name.lane, formula](const Readings& r) {
                      return std::invoke(formula, r.lanes[lane]);
                    }};
  };
  rows.push_back(as_instantaneous(row("", name.unit(), kRms, &Lane::rms)));
  rows.push_back(as_main(row("_THD", "%", kRms, &Lane::thd)));
  if (!name.is_voltage || name.lane == abi::kLaneV4) {
    return;
  }
  rows.push_back(
      row("_underdev", "%", kUnder, [](const Lane& l) { return positive_part(0 - l.deviation); }));
  rows.push_back(
      row("_overdev", "%", kOver, [](const Lane& l) { return positive_part(l.deviation); }));
  rows.push_back(as_main(row("_signalling", "V", kRms, &Lane::signalling)));
  rows.push_back(row("_pinst", "", kMean, &Lane::pinst));
  rows.push_back(as_main(row("_pst", "", kCubic, &Lane::pst)));
  rows.push_back(as_main(row("_plt", "", kCubic, &Lane::plt)));
}

void add_sequences(const std::string& prefix, std::string_view unit,
                   Readings::Sequences Readings::* group, Rows& rows) {
  using Sequences = Readings::Sequences;
  const auto row = [&](const char* suffix, std::string_view own_unit, double Sequences::* member) {
    return Quantity{prefix + suffix, own_unit, "", kRms, [group, member](const Readings& r) {
                      return r.*group.*member;
                    }};
  };
  rows.push_back(row("_pos", unit, &Sequences::positive));
  rows.push_back(row("_neg", unit, &Sequences::negative));
  rows.push_back(row("_zero", unit, &Sequences::zero));
  rows.push_back(as_main(row("_unbalance", "%", &Sequences::unbalance)));
  rows.push_back(row("_zero_unbalance", "%", &Sequences::zero_unbalance));
}

void add_power(std::string_view phase, const std::function<Readings::Power(const Readings&)>& power,
               Rows& rows) {
  rows.push_back(
      as_instantaneous({fmt::format("p_{}", phase), "W", phase, kMean, [power](const Readings& r) {
                          return power(r).active;
                        }}));
  rows.push_back(as_instantaneous(
      {fmt::format("q_{}", phase), "var", phase, kMean, [power](const Readings& r) {
         return power(r).reactive;
       }}));
}

void add_orders(const LaneName& name, Rows& rows) {
  const auto add = [&](const char* kind, std::string_view unit, Aggregation aggregation,
                       Readings::PerOrder Lane::* member, int first_order) {
    for (int order = first_order; order < kHarmonicOrders; ++order) {
      rows.push_back({fmt::format("{}_{}_{}", name.code(), kind, order), unit, name.phase,
                      aggregation, [lane = name.lane, member, order](const Readings& r) {
                        return (r.lanes[lane].*member)[order];
                      }});
    }
  };
  add("harm", name.unit(), kRms, &Lane::harmonics, 0);
  add("iharm", name.unit(), kRms, &Lane::interharmonics, 0);
  add("angle", "deg", kDirection, &Lane::angles, 1);
}

Rows list_quantities() {
  Rows rows;
  rows.push_back(as_instantaneous({"freq", "Hz", "", kRate, &Readings::frequency}));
  rows.push_back(as_main({"freq_10s", "Hz", "", kMean, &Readings::frequency_10s}));
  for (const LaneName& name : kLaneNames) {
    add_lane(name, rows);
  }
  add_sequences("v", "V", &Readings::voltages, rows);
  add_sequences("a", "A", &Readings::currents, rows);
  for (uint32_t phase = 0; phase < abi::kPhases; ++phase) {
    add_power(
        kLaneNames.at(abi::kLaneV1 + phase).phase,
        [phase](const Readings& r) { return r.phases[phase]; }, rows);
  }
  add_power("TOTAL", &Readings::total, rows);
  for (const LaneName& name : kLaneNames) {
    add_orders(name, rows);
  }
  return rows;
}

std::vector<Variable> list_variables() {
  using enum Statistic;
  std::vector<Variable> list;
  for (size_t quantity = 0; quantity < catalogue().size(); ++quantity) {
    for (const Statistic statistic : {kMinimum, kAverage, kMaximum}) {
      if (statistic == kAverage || catalogue()[quantity].aggregation != kDirection) {
        list.push_back({quantity, statistic});
      }
    }
  }
  return list;
}

std::vector<std::string> list_codes() {
  std::vector<std::string> codes;
  for (const Variable& variable : variables()) {
    const std::string_view suffix = kSuffixes.at(static_cast<size_t>(variable.statistic));
    codes.push_back(catalogue()[variable.quantity].code + std::string(suffix));
  }
  codes.emplace_back(kFlaggedCode);
  codes.emplace_back(kPltFlaggedCode);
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
  static const Rows rows = list_quantities();
  return rows;
}

std::vector<double> evaluate(const Readings& readings) {
  std::vector<double> values(catalogue().size());
  std::ranges::transform(catalogue(), values.begin(),
                         [&](const Quantity& quantity) { return quantity.formula(readings); });
  return values;
}

const std::vector<Variable>& variables() {
  static const std::vector<Variable> list = list_variables();
  return list;
}

const std::vector<std::string>& variable_codes() {
  static const std::vector<std::string> codes = list_codes();
  return codes;
}

std::optional<size_t> find_variable(std::string_view code) {
  static const std::map<std::string_view, size_t> indexes = index_variables();
  const auto found = indexes.find(code);
  return found == indexes.end() ? std::nullopt : std::optional(found->second);
}

size_t variable_index(std::string_view code) {
  if (const std::optional<size_t> index = find_variable(code)) {
    return *index;
  }
  throw std::logic_error(fmt::format("the catalogue has no variable {}", code));
}

}  // namespace sagitta
