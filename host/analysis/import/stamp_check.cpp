#include "host/analysis/import/stamp_check.hpp"

#include <cmath>

#include "host/measure/aggregation/statistics.hpp"
#include "host/storage/store/intervals.hpp"

namespace sagitta::importing {

bool stamps_seem_to_be_ends(Database& store, const Setup& setup) {
  constexpr size_t kMostCompared = 48;
  constexpr int kFewestToTell = 3;
  constexpr double kAgreement = 0.01;
  const std::vector<uint32_t> lanes = setup.event_lanes();
  if (lanes.empty()) {
    return false;
  }
  const std::string code = kLaneNames.at(lanes.front()).code();
  const size_t pst = variable_index(code + "_pst_avg");
  const size_t plt = variable_index(code + "_plt_avg");
  const Duration whole = length_of(Period::k2Hours);
  const Duration part = length_of(Period::k10Minutes);
  const auto agrees = [&](const Interval& row, Utc start) {
    std::vector<float> values;
    for (const Interval& one :
         load_intervals(store, {start, start + whole}, {&pst, 1}, whole / part)) {
      values.push_back(one.values.front());
    }
    return std::ssize(values) == whole / part &&
           std::abs(Statistics::combine(pst, values) / row.values.front() - 1) < kAgreement;
  };
  int as_starts = 0;
  int as_ends = 0;
  for (const Interval& row : load_intervals(store, {setup.start, Utc::max(), Period::k2Hours},
                                            {&plt, 1}, kMostCompared)) {
    as_starts += agrees(row, row.start) ? 1 : 0;
    as_ends += agrees(row, row.start - whole + part) ? 1 : 0;
  }
  return as_ends >= as_starts + kFewestToTell;
}

}  // namespace sagitta::importing
