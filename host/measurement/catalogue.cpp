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

Subject subject_of(const LaneName& name) {
  return name.is_voltage ? Subject::kVoltage : Subject::kCurrent;
}

void add_lane(const LaneName& name, Rows& rows) {
  const auto row = [&](const char* suffix, std::string_view unit, Aspect aspect,
                       Aggregation aggregation, auto formula) {
    return Quantity{name.code() + suffix,
                    unit,
                    name.phase,
                    {subject_of(name), aspect, name.lane},
                    aggregation,
                    [lane = name.lane, formula](const Readings& r) {
                      return std::invoke(formula, r.lanes[lane]);
                    }};
  };
  rows.push_back(as_instantaneous(row("", name.unit(), Aspect::kRms, kRms, &Lane::rms)));
  rows.push_back(as_main(row("_THD", "%", Aspect::kThd, kRms, &Lane::thd)));
  if (!name.is_voltage || name.lane == abi::kLaneV4) {
    return;
  }
  rows.push_back(row("_underdev", "%", Aspect::kOther, kUnder,
                     [](const Lane& l) { return positive_part(0 - l.deviation); }));
  rows.push_back(row("_overdev", "%", Aspect::kOther, kOver,
                     [](const Lane& l) { return positive_part(l.deviation); }));
  rows.push_back(as_main(row("_signalling", "V", Aspect::kOther, kRms, &Lane::signalling)));
  rows.push_back(row("_pinst", "", Aspect::kPinst, kMean, &Lane::pinst));
  rows.push_back(as_main(row("_pst", "", Aspect::kPst, kCubic, &Lane::pst)));
  rows.push_back(as_main(row("_plt", "", Aspect::kPlt, kCubic, &Lane::plt)));
}

void add_sequences(Subject subject, const std::string& prefix, std::string_view unit,
                   Readings::Sequences Readings::* group, Rows& rows) {
  using Sequences = Readings::Sequences;
  const auto row = [&](const char* suffix, std::string_view own_unit, Aspect aspect,
                       double Sequences::* member) {
    return Quantity{
        prefix + suffix, own_unit, "", {subject, aspect}, kRms, [group, member](const Readings& r) {
          return r.*group.*member;
        }};
  };
  rows.push_back(row("_pos", unit, Aspect::kPositiveSequence, &Sequences::positive));
  rows.push_back(row("_neg", unit, Aspect::kNegativeSequence, &Sequences::negative));
  rows.push_back(row("_zero", unit, Aspect::kZeroSequence, &Sequences::zero));
  rows.push_back(as_main(row("_unbalance", "%", Aspect::kUnbalance, &Sequences::unbalance)));
  rows.push_back(row("_zero_unbalance", "%", Aspect::kZeroUnbalance, &Sequences::zero_unbalance));
}

void add_power(std::string_view phase, const std::function<Readings::Power(const Readings&)>& power,
               Rows& rows) {
  const auto add = [&](const char* prefix, std::string_view unit, Aspect aspect,
                       double Readings::Power::* member) {
    rows.push_back(as_instantaneous({prefix + std::string(phase),
                                     unit,
                                     phase,
                                     {Subject::kPower, aspect},
                                     kMean,
                                     [power, member](const Readings& r) {
                                       return power(r).*member;
                                     }}));
  };
  add("p_", "W", Aspect::kActivePower, &Readings::Power::active);
  add("q_", "var", Aspect::kFundamentalReactivePower, &Readings::Power::reactive);
}

void add_orders(const LaneName& name, Rows& rows) {
  const auto add = [&](const char* kind, std::string_view unit, Aspect aspect,
                       Aggregation aggregation, Readings::PerOrder Lane::* member,
                       int first_order) {
    for (int order = first_order; order < kHarmonicOrders; ++order) {
      rows.push_back({fmt::format("{}_{}_{}", name.code(), kind, order),
                      unit,
                      name.phase,
                      {subject_of(name), aspect, name.lane, order},
                      aggregation,
                      [lane = name.lane, member, order](const Readings& r) {
                        return (r.lanes[lane].*member)[order];
                      }});
    }
  };
  add("harm", name.unit(), Aspect::kHarmonic, kRms, &Lane::harmonics, 0);
  add("iharm", name.unit(), Aspect::kInterharmonic, kRms, &Lane::interharmonics, 0);
  add("angle", "deg", Aspect::kAngle, kDirection, &Lane::angles, 1);
}

Rows list_quantities() {
  constexpr Meaning kFrequency{Subject::kVoltage, Aspect::kFrequency};
  Rows rows;
  rows.push_back(as_instantaneous({"freq", "Hz", "", kFrequency, kRate, &Readings::frequency}));
  rows.push_back(as_main({"freq_10s", "Hz", "", kFrequency, kMean, &Readings::frequency_10s}));
  for (const LaneName& name : kLaneNames) {
    add_lane(name, rows);
  }
  add_sequences(Subject::kVoltage, "v", "V", &Readings::voltages, rows);
  add_sequences(Subject::kCurrent, "a", "A", &Readings::currents, rows);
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
