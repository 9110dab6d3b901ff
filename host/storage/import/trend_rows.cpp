#include "host/storage/import/trend_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/measure/aggregation/statistics.hpp"

namespace sagitta::importing {
namespace {

using pqdif_import::TrendSeries;

constexpr double kLeastCoveredShare = 0.9;

// The store keeps an interval among those of the nearest kind below it, with its true start and
// end.
std::optional<Period> period_for(Duration length) {
  if (length == length_of(Period::k10Seconds)) {
    return Period::k10Seconds;
  }
  if (length == length_of(Period::k2Hours)) {
    return Period::k2Hours;
  }
  return length >= length_of(Period::k10Minutes) ? std::optional(Period::k10Minutes) : std::nullopt;
}

// The variables of a lane's average harmonics, by their order.
const std::vector<size_t>& harmonics_of(uint32_t lane) {
  static const auto by_lane = [] {
    std::array<std::vector<size_t>, kLaneNames.size()> all;
    for (const LaneName& name : kLaneNames) {
      for (int order = 0; order < kHarmonicOrders; ++order) {
        all.at(name.lane).push_back(
            variable_index(fmt::format("{}_harm_{}_avg", name.code(), order)));
      }
    }
    return all;
  }();
  return by_lane.at(lane);
}

double sum_of_harmonics_squared(const std::vector<float>& values, uint32_t lane) {
  double sum = 0;
  for (const size_t variable : std::span(harmonics_of(lane)).subspan(2)) {
    const double value = values[variable];
    sum += std::isnan(value) ? 0 : value * value;
  }
  return sum;
}

bool is_more_telling(const TrendSeries& one, const TrendSeries& other) {
  const auto rank = [](const TrendSeries& series) {
    const bool is_usual = series.length == length_of(Period::k10Minutes);
    return std::tuple(series.mapping.demerit, !is_usual, series.channel.size(),
                      std::string_view(series.channel), -series.length);
  };
  return rank(one) < rank(other);
}

}  // namespace

// One quantity may be logged at several intervals, under as many names.
void TrendRows::add(std::vector<TrendSeries> rivals) {
  std::ranges::sort(rivals, is_more_telling);
  std::map<Duration, std::string> chosen;
  for (const TrendSeries& series : rivals) {
    const std::string& best = chosen.try_emplace(series.length, series.channel).first->second;
    if (series.channel == best || is_flag(series.mapping.variable)) {
      add_series(series);
    } else {
      omissions_.add("another channel is the same quantity", series.channel + " (as " + best + ")");
    }
  }
}

void TrendRows::add_series(const TrendSeries& series) {
  if (const std::optional<Period> period = period_for(series.length)) {
    for (const TrendSeries::Point& point : series.points) {
      put(series, {*period, point.start, point.start + series.length}, point.value);
    }
  }
  for (const Period period : {Period::k10Seconds, Period::k10Minutes}) {
    if (derivation_ != Derivation::kNothing && series.length < length_of(period) &&
        std::ranges::binary_search(variables_of(period), series.mapping.variable)) {
      combine(series, period);
    }
  }
}

// The points are in the order of their times.
void TrendRows::combine(const TrendSeries& series, Period period) {
  const Duration length = length_of(period);
  std::map<Utc, std::vector<float>> parts;
  for (const TrendSeries::Point& point : series.points) {
    parts[floor_to(point.start, length)].push_back(point.value);
  }
  const int64_t expected = length / series.length;
  for (const auto& [start, values] : parts) {
    const size_t variable = series.mapping.variable;
    if (static_cast<double>(values.size()) >= kLeastCoveredShare * static_cast<double>(expected) ||
        is_flag(variable)) {
      put(series, {period, start, start + length}, Statistics::combine(variable, values));
    } else {
      omissions_.add("values that fill only a part of a " + pqdif_import::describe_length(length) +
                         " interval",
                     series.channel);
    }
  }
}

// The first value for a place stays, but a flag is set by any.
void TrendRows::put(const TrendSeries& series, const Key& key, float value) {
  const std::vector<size_t>& kept = variables_of(std::get<Period>(key));
  const size_t variable = series.mapping.variable;
  const auto place = std::ranges::lower_bound(kept, variable);
  if (place == kept.end() || *place != variable) {
    return;
  }
  std::vector<float>& row = rows_.try_emplace(key, kept.size(), NAN).first->second;
  float& cell =
      (series.mapping.is_percent ? percentages_.try_emplace(key, kept.size(), NAN).first->second
                                 : row)[place - kept.begin()];
  if (is_flag(variable)) {
    cell = cell == 1 || value != 0 ? 1 : 0;
  } else if (std::isnan(cell)) {
    cell = value;
  }
}

// Limits are in percent of the fundamental. Where a file lacks that, it is what the harmonics leave
// of the RMS value.
void TrendRows::complete_harmonics(const Key& key, std::vector<float>& values) {
  const auto given = percentages_.find(key);
  for (const LaneName& name : kLaneNames) {
    const std::vector<size_t>& orders = harmonics_of(name.lane);
    const double rms = values[variable_index(name.code() + "_avg")];
    float& fundamental = values[orders[1]];
    if (const double rest = sum_of_harmonics_squared(values, name.lane);
        std::isnan(fundamental) && rest > 0) {
      fundamental = static_cast<float>(std::sqrt(rms * rms - rest));
    }
    const double rest =
        given != percentages_.end() ? sum_of_harmonics_squared(given->second, name.lane) : 0;
    if (rest == 0) {
      continue;
    }
    const std::vector<float>& percent = given->second;
    const double whole = percent[orders[1]] > 0 ? percent[orders[1]] : 100;
    if (std::isnan(fundamental)) {
      fundamental = static_cast<float>(rms * whole / std::sqrt(whole * whole + rest));
    }
    if (std::isnan(fundamental)) {
      omissions_.add("harmonics in percent, with neither a fundamental nor an RMS value",
                     name.code());
    }
    const size_t to_interharmonics = variable_index(name.code() + "_iharm_0_avg") - orders[0];
    for (const size_t harmonic : orders) {
      for (const size_t variable : {harmonic, harmonic + to_interharmonics}) {
        if (std::isnan(values[variable])) {
          values[variable] = static_cast<float>(fundamental * percent[variable] / whole);
        }
      }
    }
  }
}

// A value of 2 h needs all twelve of 10 min. Plt is the cubic mean of Pst (IEC 61000-4-15), or else
// the sliding Plt at the end of the two hours.
void TrendRows::derive_two_hours() {
  const Duration step = length_of(Period::k10Minutes);
  const Utc end = start_ + length_of(Period::k2Hours);
  std::vector<const std::vector<float>*> parts;
  for (Utc start = start_; start < end; start += step) {
    const auto found = rows_.find({Period::k10Minutes, start, start + step});
    if (found == rows_.end()) {
      return;
    }
    parts.push_back(&found->second);
  }
  std::vector<float> derived(variable_codes().size(), NAN);
  std::vector<float> column(parts.size());
  for (size_t variable = 0; variable < derived.size(); ++variable) {
    std::ranges::transform(parts, column.begin(),
                           [&](const auto* part) { return (*part)[variable]; });
    if (std::ranges::none_of(column, [](float value) { return std::isnan(value); })) {
      derived[variable] = Statistics::combine(variable, column);
    }
  }
  for (const LaneName& name : kLaneNames) {
    if (const std::optional<size_t> plt = find_variable(name.code() + "_plt_avg")) {
      const float from_pst = derived[variable_index(name.code() + "_pst_avg")];
      const float computed = std::isnan(from_pst) ? (*parts.back())[*plt] : from_pst;
      derived[*plt] = derivation_ == Derivation::kAlsoPlt ? computed : NAN;
    }
  }
  std::vector<float>& row =
      rows_.try_emplace({Period::k2Hours, start_, end}, derived).first->second;
  std::ranges::transform(row, derived, row.begin(), [](float given, float computed) {
    return std::isnan(given) ? computed : given;
  });
}

std::vector<Interval> TrendRows::finish() {
  const bool derives = derivation_ != Derivation::kNothing;
  for (auto& [key, values] : rows_) {
    if (derives && std::get<Period>(key) != Period::k10Seconds) {
      complete_harmonics(key, values);
    }
  }
  // Two hours are flagged if any of their intervals is, whatever the others say.
  std::vector<Interval> intervals;
  const size_t flag = variable_index(kFlaggedCode);
  bool any_is_flagged = false;
  if (derives) {
    derive_two_hours();
  }
  for (auto& [key, values] : rows_) {
    const auto& [period, start, end] = key;
    float& flagged = period == Period::k10Seconds ? values.back() : values[flag];
    any_is_flagged = any_is_flagged || (flagged == 1 && period == Period::k10Minutes);
    if (derives && period == Period::k2Hours) {
      flagged = values[variable_index(kPltFlaggedCode)] = flagged == 1 || any_is_flagged ? 1 : 0;
    }
    flagged = flagged == 1 ? 1 : 0;
    intervals.push_back({start, end, std::move(values), period});
  }
  return intervals;
}

}  // namespace sagitta::importing
