#include "host/analysis/report/limit_check.hpp"

#include <algorithm>
#include <set>

#include "host/measure/quantities/catalogue.hpp"
#include "host/storage/store/intervals.hpp"
#include "host/storage/store/short_time.hpp"

namespace sagitta::report {
namespace {

using namespace std::chrono_literals;

constexpr Duration kWeek = std::chrono::weeks(1);
constexpr size_t kValuesAtOnce = 16384;

// A variable's deviation, in percent of its nominal value.
Index deviation_index(const std::string& variable, double nominal, Side side) {
  Index index = plain_index(variable);
  index.formula = [=](std::span<const float> inputs) {
    const double above = 100 * (inputs.front() - nominal) / nominal;
    if (side == Side::kEither) {
      return std::abs(above);
    }
    return side == Side::kAbove ? above : -above;
  };
  return index;
}

// The deviation of the interval's minimum or maximum frequency, whichever is worse.
Index extreme_frequency_index(double nominal, Side side) {
  const Index one = deviation_index("freq_min", nominal, side);
  const auto worse = [of_one = one.formula](std::span<const float> inputs) {
    const bool has_both = !std::isnan(inputs[0] + inputs[1]);
    return has_both ? std::max(of_one(inputs.first(1)), of_one(inputs.last(1))) : kUnmeasured;
  };
  return {one.code, {variable_index("freq_min"), variable_index("freq_max")}, worse};
}

// Another maker's file may hold only some orders, whose sum would be too low. Its own THD then
// serves for a voltage.
Index whole_distortion_index(Index of_orders, const LaneName& lane) {
  const size_t orders = of_orders.variables.size();
  of_orders.variables.push_back(variable_index(lane.code() + "_THD_avg"));
  of_orders.formula = [sum = of_orders.formula, orders, &lane](std::span<const float> inputs) {
    const std::span<const float> harmonics = inputs.first(orders);
    if (std::ranges::none_of(harmonics, [](float value) { return std::isnan(value); })) {
      return sum(harmonics);
    }
    return lane.is_voltage ? inputs.back() : kUnmeasured;
  };
  return of_orders;
}

bool reaches(int64_t count, double share, int64_t of) {
  return static_cast<double>(count) >= share * static_cast<double>(of);
}

}  // namespace

LimitCheck::LimitCheck(Database& store, Report& report, std::vector<Finding*> findings)
    : store_(store),
      report_(report),
      period_(findings.front()->rule.period),
      horizon_(std::max(report.end, report.start + kWeek)),
      span_length_(std::array<Duration, 3>{24h, kWeek, horizon_ - report.start}.at(
          static_cast<size_t>(findings.front()->rule.span))),
      flag_(variable_index(period_ == Period::k2Hours ? kPltFlaggedCode : kFlaggedCode)),
      coverage_{period_, (horizon_ - report.start) / length_of(period_)},
      is_first_of_its_period_(std::ranges::count(report.coverage, period_, &Coverage::period) ==
                              0) {
  std::set<size_t> variables{flag_};
  for (Finding* finding : findings) {
    add_series(*finding);
  }
  for (const Series& series : series_) {
    variables.insert(series.index.variables.begin(), series.index.variables.end());
  }
  variables_.assign(variables.begin(), variables.end());
  begin_span(report.start);
}

void LimitCheck::add_series(Finding& finding) {
  const Setup& setup = report_.setup;
  const Grid& grid = setup.grid;
  const Rule& rule = finding.rule;
  const auto add = [&](std::string_view phase, Index index, double factor = 1) {
    series_.push_back({&finding, phase, std::move(index), factor});
  };
  if (rule.topic == Topic::kFrequency) {
    add("", deviation_index("freq_avg", grid.nominal_frequency, rule.side));
    if (period_ != Period::k10Seconds) {
      series_.back().proof = Proof::kSpareFail;
      add("", extreme_frequency_index(grid.nominal_frequency, rule.side));
      series_.back().proof = Proof::kOnlyPass;
    }
  } else if (rule.topic == Topic::kUnbalance && setup.event_lanes().size() == abi::kPhases) {
    add("", plain_index("v_unbalance_avg"));
  }
  const bool is_current = rule.topic == Topic::kCurrentHarmonics;
  for (const uint32_t lane : is_current ? setup.phase_currents() : setup.event_lanes()) {
    const LaneName& name = kLaneNames.at(lane);
    if (rule.topic == Topic::kVoltage) {
      add(name.phase, deviation_index(name.code() + "_avg", setup.nominal(lane), rule.side));
    } else if (rule.topic == Topic::kFlicker) {
      add(name.phase,
          plain_index(name.code() + (period_ == Period::k2Hours ? "_plt_avg" : "_pst_avg")));
    } else if (rule.topic == Topic::kSignalling && setup.config.signalling_hz) {
      add(name.phase, signalling_index(lane), 100 / setup.nominal(lane));
    } else if (rule.first_order > 0) {
      const Index index = harmonic_index(lane, rule.first_order, rule.last_order);
      const bool may_lack_orders = setup.origin == Origin::kOtherFiles && !rule.is_of_one_order();
      add(name.phase, may_lack_orders ? whole_distortion_index(index, name) : index,
          is_current ? 100 / setup.config.demand_current.value_or(grid.nominal_current) : 1);
    }
  }
}

void LimitCheck::begin_span(Utc start) {
  next_ = span_start_ = start;
  span_end_ = start + span_length_;
  flagged_in_span_ = 0;
  for (Series& series : series_) {
    const int64_t most = span_length_ / length_of(period_);
    series.values =
        HighestValues(period_ == Period::k150Cycles
                          ? ShortTimeBlock::kMostKept
                          : count_above_percentile(series.finding->rule.percentile, most) + 1);
  }
}

// The last span ends with the period, and so may overlap the one before.
bool LimitCheck::step() {
  if (period_ == Period::k150Cycles ? read_short_time() : read_intervals()) {
    return true;
  }
  judge_span();
  if (span_end_ < horizon_) {
    begin_span(std::min(span_end_, horizon_ - span_length_));
    return true;
  }
  conclude();
  return false;
}

bool LimitCheck::read_intervals() {
  const std::vector<Interval> rows =
      load_intervals(store_, {next_, std::min(span_end_, report_.end), period_}, variables_,
                     std::min<size_t>(2048, kValuesAtOnce / variables_.size()));
  std::vector<float> values(variable_codes().size());
  for (const Interval& row : rows) {
    for (size_t column = 0; column < variables_.size(); ++column) {
      values[variables_[column]] = row.values[column];
    }
    take(row, values);
  }
  return !rows.empty();
}

// An imported interval may be longer than the standard's. It counts once for each of the standard's
// that begins in it, so that percentiles go by time.
void LimitCheck::take(const Interval& row, std::span<const float> values) {
  const Duration length = length_of(period_);
  const bool is_long = report_.setup.origin == Origin::kOtherFiles && row.end - row.start > length;
  const int64_t weight =
      is_long ? (floor_to(row.end, length) - floor_to(row.start, length)) / length : 1;
  const bool is_flagged = values[flag_] == 1;
  count(row.start, row.end, is_flagged ? 0 : weight, is_flagged ? weight : 0);
  for (Series& series : is_flagged ? std::span<Series>() : series_) {
    const auto value = static_cast<float>(series.index.of(values));
    for (int64_t copy = 0; copy < weight; ++copy) {
      series.values.add(value);
    }
    if (is_long && !std::isnan(value) && series.proof == Proof::kBoth) {
      series.proof = Proof::kOnlyFail;
    }
  }
}

// A block counts for the day in which it starts.
bool LimitCheck::read_short_time() {
  const std::optional<ShortTimeBlock> block =
      load_short_time(store_, next_, span_end_, report_.end);
  if (!block) {
    return false;
  }
  int64_t usable = 0;
  for (Series& series : series_) {
    if (const auto found = block->highest.find(series.index.code); found != block->highest.end()) {
      series.values.merge(found->second.kept(), found->second.count());
      usable = std::max(usable, found->second.count());
    }
  }
  count(block->start, block->end, usable, block->flagged);
  return true;
}

void LimitCheck::count(Utc start, Utc end, int64_t usable, int64_t flagged) {
  next_ = start + Duration(1);
  flagged_in_span_ += flagged;
  if (start <= counted_until_) {
    return;
  }
  counted_until_ = start;
  coverage_.usable += usable;
  coverage_.flagged += flagged;
  auto& runs = report_.flagged;
  if (period_ != Period::k10Minutes || flagged == 0 || !is_first_of_its_period_) {
    return;
  }
  if (!runs.empty() && runs.back().second == start) {
    runs.back().second = end;
  } else if (runs.size() < Report::kMostListed) {
    runs.emplace_back(start, end);
  }
}

// With values missing, a limit has failed only if it would even with all of those within it.
void LimitCheck::judge_span() {
  const int64_t expected = span_length_ / length_of(period_);
  expected_ += expected;
  for (Series& series : series_) {
    Finding& finding = *series.finding;
    const int64_t usable = series.values.count();
    const auto percentile_among = [&](int64_t count) {
      const int64_t above = count_above_percentile(finding.rule.percentile, count);
      return static_cast<float>(series.factor * series.values.below_the_highest(above));
    };
    const auto exceeds = [&](float value) {
      return value > static_cast<float>(finding.limit);
    };
    const float value = percentile_among(usable);
    const int64_t measured = usable + flagged_in_span_;
    const bool is_whole = reaches(measured, kLeastMeasuredShare, expected);
    const bool is_enough = reaches(usable, kLeastUnflaggedShare, expected);
    Verdict verdict = is_enough && !exceeds(value) ? Verdict::kPass : Verdict::kIncomplete;
    if (exceeds(is_whole && is_enough ? value : percentile_among(std::max(usable, expected)))) {
      verdict = Verdict::kFail;
    }
    const bool is_proven = verdict == Verdict::kFail ? series.proof != Proof::kOnlyPass
                                                     : series.proof != Proof::kOnlyFail;
    if (series.proof != Proof::kSpareFail || verdict == Verdict::kFail) {
      finding.verdict = std::max(finding.verdict, is_proven ? verdict : Verdict::kIncomplete);
    }
    if (!std::isnan(value) && (std::isnan(finding.value) || value > finding.value)) {
      finding.value = value;
      finding.phase = series.phase;
      finding.span_start = span_start_;
    }
    series.measured += measured;
  }
}

void LimitCheck::conclude() {
  for (const Series& series : series_) {
    if (series.proof != Proof::kSpareFail &&
        !reaches(series.measured, kLeastMeasuredShare, expected_)) {
      series.finding->verdict = std::max(series.finding->verdict, Verdict::kIncomplete);
    }
  }
  if (!series_.empty() && is_first_of_its_period_) {
    report_.coverage.push_back(coverage_);
  }
  if (std::ranges::count(series_, Proof::kOnlyFail, &Series::proof) > 0) {
    report_.notes.emplace_back(
        "The imported intervals are longer than the standards' 10 min, and so hide short "
        "excursions. They can show that a limit has failed, but not that it has passed.");
  }
}

}  // namespace sagitta::report
