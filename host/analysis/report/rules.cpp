// The figures are from public summaries, not the standards' own text. Those that no summary
// confirmed are marked as recalled.
#include "host/analysis/report/rules.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/base/text.hpp"
#include "host/measure/aggregation/indices.hpp"

namespace sagitta::report {
namespace {

using enum Topic;
using Percent = std::optional<double>;

constexpr int kEnThdOrder = 40;

// EN 50160's limits in percent, by harmonic order; 0 where there is none.
constexpr std::array<double, 26> kEnHarmonics{0,   0,   2,   5,   1,   6,   0.5, 5,   0.5,
                                              1.5, 0.5, 3.5, 0.5, 3,   0.5, 0.5, 0.5, 2,
                                              0.5, 1.5, 0.5, 0.5, 0.5, 1.5, 0.5, 1.5};
constexpr std::array<double, 26> kEnHarmonicsOfHv{0,   0,   1.9, 3,   1,   5,   0.5, 4,   0.5,
                                                  1.3, 0.5, 3,   0.5, 2.5, 0.5, 0.5, 0.5, 0,
                                                  0.5, 0,   0.5, 0.5, 0.5, 0,   0.5, 0};

struct IeeeVoltages {
  double up_to_volts;
  double harmonic;
  double thd;
};

constexpr IeeeVoltages kIeeeVoltages[]{
    {1e3, 5, 8}, {69e3, 3, 5}, {161e3, 1.5, 2.5}, {INFINITY, 1, 1.5}};

constexpr std::array kFirstOrdersOfBands{11, 17, 23, 35};

struct IeeeCurrents {
  double ratio_below;
  std::array<double, kFirstOrdersOfBands.size() + 1> bands;
  double tdd;
};

// IEEE 519's current limits up to 69 kV. From there to 161 kV, half of these apply.
constexpr IeeeCurrents kIeeeCurrents[]{{20, {4, 2, 1.5, 0.6, 0.3}, 5},
                                       {50, {7, 3.5, 2.5, 1, 0.5}, 8},
                                       {100, {10, 4.5, 4, 1.5, 0.7}, 12},
                                       {1000, {12, 5.5, 5, 2, 1}, 15},
                                       {INFINITY, {15, 7, 6, 2.5, 1.4}, 20}};
constexpr IeeeCurrents kIeeeCurrentsOver161Kv[]{{25, {1, 0.5, 0.38, 0.15, 0.1}, 1.5},
                                                {50, {2, 1, 0.75, 0.3, 0.15}, 2.5},
                                                {INFINITY, {3, 1.5, 1.15, 0.45, 0.22}, 3.75}};

// 9 % up to 500 Hz and 5 % from 1 kHz, with a straight line between them on logarithmic axes.
double signalling_limit(double hertz) {
  return 9 * std::pow(5.0 / 9, std::clamp(std::log2(hertz / 500), 0.0, 1.0));
}

class Table {
 public:
  Table(const Setup& setup, const Terms& terms) : setup_(setup), terms_(terms) {
    for (const Standard edition : {Standard::kEn50160, Standard::kEn50160Of2022}) {
      edition_ = edition;
      add_frequency();
      add_supply_voltage();
      add_en_distortion();
    }
    add_ieee();
    add_flicker_levels(Standard::kIeee1453);
    add_flicker_levels(Standard::kIecFlicker);
    add_ansi_ranges();
  }

  std::vector<Rule> take() { return std::move(rules_); }

 private:
  Rule& add(Standard standard, const std::string& key, std::string title, Topic topic,
            Percent limit) {
    const auto changed = terms_.limits.find(key);
    Rule& rule = rules_.emplace_back(Rule{standard, key, std::move(title), topic, limit});
    if (changed != terms_.limits.end()) {
      rule.is_changed = changed->second != limit;
      rule.limit = changed->second;
    }
    return rule;
  }

  Rule& add_en(const std::string& key, std::string title, Topic topic, Percent limit) {
    Rule& rule = add(edition_, key, std::move(title), topic, limit);
    rule.is_recalled = edition_ == Standard::kEn50160Of2022 || topic == kSignalling ||
                       level_of(setup_) > VoltageLevel::kMedium;
    return rule;
  }

  // A band for most of the time, and a wider one for all of it. Gives the three rules.
  std::span<Rule> add_bands(Topic topic, const std::string& name, double percentile,
                            std::array<Percent, 3> limits) {
    const std::string key = to_lower(name);
    add_en(key, name + ", deviation", topic, limits[0]).percentile = percentile;
    add_en(key + " high", name + ", above nominal", topic, limits[1]).side = Side::kAbove;
    add_en(key + " low", name + ", below nominal", topic, limits[2]).side = Side::kBelow;
    const std::span<Rule> added = std::span(rules_).last(limits.size());
    added[1].percentile = added[2].percentile = 100;
    return added;
  }

  void add_frequency() {
    for (Rule& rule : terms_.is_island ? add_bands(kFrequency, "Frequency", 95, {2, 15, 15})
                                       : add_bands(kFrequency, "Frequency", 99.5, {1, 4, 6})) {
      rule.period = Period::k10Seconds;
      rule.span = terms_.is_island ? Span::kWeek : Span::kWhole;
    }
  }

  void add_supply_voltage() {
    const VoltageLevel level = level_of(setup_);
    if (level == VoltageLevel::kLow) {
      add_bands(kVoltage, "Voltage", 95, {10, 10, 15});
    } else if (level == VoltageLevel::kMedium) {
      add_bands(kVoltage, "Voltage", 99, {10, 15, 15});
    } else {
      add_bands(kVoltage, "Voltage", 99, {});
    }
    add_en("flicker", "Flicker Plt", kFlicker, 1).period = Period::k2Hours;
    add_en("unbalance", "Unbalance", kUnbalance, 2);
  }

  void add_en_distortion() {
    const bool is_high = level_of(setup_) > VoltageLevel::kMedium;
    Rule& thd = add_en("thd", "THD", kVoltageHarmonics, is_high ? std::nullopt : Percent(8));
    thd.first_order = 2;
    thd.last_order = kEnThdOrder;
    auto limits = is_high ? kEnHarmonicsOfHv : kEnHarmonics;
    if (edition_ == Standard::kEn50160Of2022 && level_of(setup_) == VoltageLevel::kLow) {
      limits[15] = 1;
      limits[21] = 0.75;
    }
    for (int order = 2; order <= kHighestJudgedOrder; ++order) {
      const bool has_limit = order < std::ssize(limits) && limits.at(order) > 0;
      Rule& rule = add_en(fmt::format("harmonic {}", order), fmt::format("Harmonic {}", order),
                          kVoltageHarmonics, has_limit ? Percent(limits.at(order)) : std::nullopt);
      rule.first_order = rule.last_order = order;
    }
    judge_daily(add_en("signalling", "Mains signalling", kSignalling,
                       signalling_limit(setup_.config.signalling_hz.value_or(1))));
  }

  static void judge_daily(Rule& rule) {
    rule.percentile = 99;
    rule.period = Period::k150Cycles;
    rule.span = Span::kDay;
  }

  Rule& add_multiple(Rule rule, double factor) {
    rule.limit = rule.limit ? Percent(*rule.limit * factor) : std::nullopt;
    return rules_.emplace_back(std::move(rule));
  }

  // Order 0 stands for all of them together.
  void add_ieee_limit(Topic topic, int order, double limit) {
    const bool is_voltage = topic == kVoltageHarmonics;
    const std::string name = is_voltage ? "Voltage" : "Current";
    const std::string title = order > 0 ? fmt::format("{} harmonic {}", name, order)
                                        : name + (is_voltage ? " THD" : " TDD");
    Rule& added = add(Standard::kIeee519, "ieee " + to_lower(title), title, topic, limit);
    added.is_recalled = !is_voltage && !is_up_to(kIeeeVoltages[1].up_to_volts);
    added.first_order = order > 0 ? order : 2;
    added.last_order = order > 0 ? order : kHighestJudgedOrder;
    const Rule weekly = added;
    if (!is_voltage) {
      add_multiple(weekly, 1.5).percentile = 99;
    }
    judge_daily(add_multiple(weekly, is_voltage ? 1.5 : 2));
  }

  // A nominal voltage to neutral is a rounded one: 39.84 kV for 69 kV.
  bool is_up_to(double line_volts) const {
    return std::round(setup_.grid.nominal_line_voltage()) <= 1.001 * line_volts;
  }

  void add_ieee() {
    const IeeeVoltages* voltages = std::ranges::find_if(
        kIeeeVoltages, [this](const IeeeVoltages& row) { return is_up_to(row.up_to_volts); });
    add_ieee_limit(kVoltageHarmonics, 0, voltages->thd);
    for (int order = 2; order <= kHighestJudgedOrder; ++order) {
      add_ieee_limit(kVoltageHarmonics, order, voltages->harmonic);
    }

    const ptrdiff_t from_top = std::end(kIeeeVoltages) - voltages;
    const double share = from_top == 2 ? 0.5 : 1;
    const std::span<const IeeeCurrents> rows =
        from_top == 1 ? kIeeeCurrentsOver161Kv : std::span<const IeeeCurrents>(kIeeeCurrents);
    const IeeeCurrents& currents = *std::ranges::upper_bound(
        rows, terms_.short_circuit_ratio.value_or(1), {}, &IeeeCurrents::ratio_below);
    add_ieee_limit(kCurrentHarmonics, 0, share * currents.tdd);
    for (int order = 2; order <= kHighestJudgedOrder; ++order) {
      const ptrdiff_t band =
          std::ranges::upper_bound(kFirstOrdersOfBands, order) - kFirstOrdersOfBands.begin();
      const double of_even = order <= 6 && order % 2 == 0 ? 0.5 : 1;
      add_ieee_limit(kCurrentHarmonics, order, share * of_even * currents.bands.at(band));
    }
  }

  // IEEE 1453 has adopted the levels of IEC 61000-3-7: those of compatibility at LV, and of
  // planning above it. For the 99th percentile, the operator chooses a factor from 1 to 1.5.
  void add_flicker_levels(Standard standard) {
    const VoltageLevel level = level_of(setup_);
    const auto by_level = [level](double low, double medium, double high) {
      if (level == VoltageLevel::kLow) {
        return low;
      }
      return level == VoltageLevel::kMedium ? medium : high;
    };
    const double pst = by_level(1, 0.9, 0.8);
    const size_t first = rules_.size();
    add(standard, "pst", "Flicker Pst", kFlicker, pst);
    add(standard, "pst 99", "Flicker Pst", kFlicker, 1.5 * pst).percentile = 99;
    add(standard, "plt", "Flicker Plt", kFlicker, by_level(0.8, 0.7, 0.6)).period = Period::k2Hours;
    for (Rule& rule : std::span(rules_).subspan(first)) {
      rule.is_recalled = true;
    }
  }

  // Service voltages, on a base of 120 V. ANSI C84.1 has no ranges above 34.5 kV, and wants those
  // beyond range A to be infrequent without saying how.
  void add_ansi_ranges() {
    const bool is_low = is_up_to(600);
    const auto add_edge = [&](char range, double volts) {
      const bool is_high = volts > 120;
      Rule& rule = add(
          Standard::kAnsiC84, to_lower(fmt::format("range {} {}", range, is_high ? "high" : "low")),
          fmt::format("Range {}, {} nominal", range, is_high ? "above" : "below"), kVoltage,
          is_up_to(34.5e3) ? Percent(std::abs(volts - 120) / 1.2) : std::nullopt);
      rule.side = is_high ? Side::kAbove : Side::kBelow;
      rule.percentile = range == 'A' ? 95 : 100;
      rule.is_recalled = !is_low;
    };
    add_edge('A', 126);
    add_edge('A', is_low ? 114 : 117);
    add_edge('B', 127);
    add_edge('B', is_low ? 110 : 114);
  }

  const Setup& setup_;
  const Terms& terms_;
  Standard edition_ = Standard::kEn50160;  // Of the rules that are being added
  std::vector<Rule> rules_;
};

}  // namespace

VoltageLevel level_of(const Setup& setup) {
  return setup.config.voltage_level.value_or(
      setup.grid.voltage_level().value_or(VoltageLevel::kLow));
}

std::vector<Rule> rules_for(const Setup& setup, const Terms& terms) {
  return Table(setup, terms).take();
}

}  // namespace sagitta::report
