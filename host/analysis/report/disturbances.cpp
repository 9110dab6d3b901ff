#include "host/analysis/report/disturbances.hpp"

#include <algorithm>

namespace sagitta::report {
namespace {

constexpr double kLongestShortInterruption = 180;

double percent_at(std::span<const Step> steps, double seconds) {
  return std::ranges::lower_bound(steps, seconds, {}, &Step::up_to_s)->percent;
}

// Values are rounded as the event list prints them, so that an event is classed as it reads.
Disturbances::Point point_of(const Event& event) {
  return {event.start, std::round(1e6 * to_seconds(event.end - event.start)) / 1e6,
          std::round(1e3 * event.magnitude) / 1e3};
}

}  // namespace

bool Curve::tolerates(const Event& event) const {
  const Disturbances::Point point = point_of(event);
  return tolerates(point.seconds, point.percent);
}

bool Curve::tolerates(double seconds, double percent) const {
  return percent >= percent_at(lower, seconds) &&
         (upper.empty() || percent <= percent_at(upper, seconds));
}

void CountTable::add(double seconds, double percent) {
  const auto row = std::ranges::lower_bound(rows_from_percent, percent, std::greater());
  const auto column = std::ranges::lower_bound(columns_up_to_s, seconds);
  if (row == rows_from_percent.end() || column == columns_up_to_s.end()) {
    ++outside;
  } else {
    ++counts[row - rows_from_percent.begin()][column - columns_up_to_s.begin()];
  }
}

Disturbances::Disturbances() {
  for (CountTable* table : {&dips, &swells}) {
    table->counts.assign(table->rows_from_percent.size(),
                         std::vector<int>(table->columns_up_to_s.size()));
  }
}

void Disturbances::add(const Event& event) {
  const auto [start, seconds, percent] = point_of(event);
  if (event.type == kInterruption) {
    ++(seconds > kLongestShortInterruption ? long_interruptions : short_interruptions);
  }
  if ((event.type != kDip && event.type != kSwell) || event.is_on_fourth_input()) {
    return;
  }
  ++(event.type == kDip ? dip_count : swell_count);
  if (event.type == kDip && percent >= kShallowestDip) {
    ++dips.outside;
  } else {
    (event.type == kDip ? dips : swells).add(seconds, percent);
  }
  for (size_t index = 0; index < kCurves.size(); ++index) {
    beyond.at(index) += kCurves.at(index).tolerates(seconds, percent) ? 0 : 1;
  }
  if (points.size() < kMostPoints) {
    points.push_back({start, seconds, percent});
  }
}

}  // namespace sagitta::report
