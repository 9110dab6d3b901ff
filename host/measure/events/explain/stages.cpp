#include "host/measure/events/explain/stages.hpp"

#include <algorithm>
#include <cmath>

namespace sagitta::explain {
namespace {

// In percent of nominal. From one half cycle to the next, a steady stage changes by less than the
// first. Two stages differ by the second at least, unless both lie below the third.
constexpr double kSteadyChange = 4;
constexpr double kSmallestStep = 8;
constexpr double kDeadLevel = 10;

constexpr size_t kMostStages = 16;

// A step passes through the one-cycle window in two values, and a third where the phases' windows
// are out of step.
constexpr size_t kValuesInStep = 3;

// All phases at one time, in percent.
struct Row {
  double offset_s;
  std::vector<double> percents;
};

struct Plateau {
  size_t first;
  size_t last;
};

double distance(const Row& one, const Row& other) {
  double largest = 0;
  for (size_t phase = 0; phase < one.percents.size(); ++phase) {
    largest = std::max(largest, std::abs(one.percents[phase] - other.percents[phase]));
  }
  return largest;
}

bool is_dead(const Row& row) {
  return std::ranges::max(row.percents) < kDeadLevel;
}

// A row for each value of the first phase, with the latest values of the others, and one for the
// end.
std::vector<Row> rows_of(const Event& dip, const Setup& setup) {
  const std::vector<uint32_t> lanes = setup.event_lanes();
  std::vector<Utc> times;
  for (const Trace::Point& point : dip.traces.front().points) {
    if (point.time > dip.start && point.time < dip.end) {
      times.push_back(point.time);
    }
  }
  times.insert(times.begin(), dip.start);
  times.push_back(dip.end);
  std::vector<Row> rows;
  for (const Utc time : times) {
    Row& row = rows.emplace_back(Row{to_seconds(time - dip.start), {}});
    for (size_t phase = 0; phase < lanes.size(); ++phase) {
      const std::vector<Trace::Point>& points = dip.traces.at(phase).points;
      const auto later = std::ranges::upper_bound(points, time, {}, &Trace::Point::time);
      row.percents.push_back(
          later != points.begin() ? 100 * later[-1].value / setup.nominal(lanes[phase]) : 100);
    }
  }
  return rows;
}

// The first and last rows are less than half a cycle from their neighbours, and prove no
// steadiness.
std::vector<Plateau> find_plateaus(const std::vector<Row>& rows) {
  std::vector<Plateau> plateaus;
  for (size_t index = 2; index + 1 < rows.size(); ++index) {
    if (distance(rows[index - 1], rows[index]) >= kSteadyChange) {
      continue;
    }
    const Row* before = plateaus.empty() ? nullptr : &rows[plateaus.back().last];
    if (before != nullptr &&
        (distance(*before, rows[index - 1]) < kSmallestStep ||
         (is_dead(*before) && is_dead(rows[index])) || plateaus.size() == kMostStages)) {
      plateaus.back().last = index;
    } else {
      plateaus.push_back({index - 1, index});
    }
  }
  return plateaus;
}

// The last two cycles hold most of the recovery.
bool recovers_at_once(const std::vector<Row>& rows, double lowest) {
  const double end = std::ranges::min(rows.back().percents);
  const double earlier =
      std::ranges::min(rows[rows.size() - std::min<size_t>(rows.size(), 5)].percents);
  return rows.size() <= 6 || end - earlier >= (end - lowest) / 2;
}

}  // namespace

Staging find_stages(const Event& dip, double cycle_s, const Setup& setup) {
  const std::vector<uint32_t> lanes = setup.event_lanes();
  if (lanes.empty() || dip.traces.size() != lanes.size()) {
    return {};
  }
  const std::vector<Row> rows = rows_of(dip, setup);
  std::vector<Plateau> plateaus = find_plateaus(rows);
  // A voltage that is still falling at the end of a record has no plateau yet.
  if (plateaus.empty() || rows.size() - 1 - plateaus.back().last > 2 * kValuesInStep) {
    plateaus.push_back({rows.size() - 1, rows.size() - 1});
  }
  // A pause of a cycle or so on the way up is part of the recovery.
  if (plateaus.size() > 1 && !dip.open &&
      rows.back().offset_s - rows[plateaus[plateaus.size() - 2].last].offset_s < 2.5 * cycle_s) {
    plateaus.pop_back();
  }
  plateaus.back().last = rows.size() - 1;

  Staging staging;
  size_t first = 0;
  double offset_s = 0;
  for (const Plateau& plateau : plateaus) {
    // A dip's start is stamped about three quarters of a cycle after its last steady value too.
    const double end_s =
        std::min(rows[plateau.last].offset_s + 0.75 * cycle_s, rows.back().offset_s);
    DipStage& stage =
        staging.stages.emplace_back(DipStage{"", offset_s, end_s - offset_s, HUGE_VAL});
    double& highest = staging.highest.emplace_back(0);
    for (size_t phase = 0; phase < lanes.size(); ++phase) {
      double lowest = HUGE_VAL;
      for (size_t index = std::min(first, plateau.first); index <= plateau.last; ++index) {
        lowest = std::min(lowest, rows[index].percents[phase]);
      }
      stage.magnitude = std::min(stage.magnitude, lowest);
      highest = std::max(highest, lowest);
      const std::string_view name = kLaneNames.at(lanes[phase]).phase;
      if (lowest < setup.config.limits.dip.threshold &&
          std::ranges::count(dip.phases, name, &PhaseEvent::phase) > 0) {
        stage.phases.emplace_back(name);
      }
    }
    first = plateau.last + kValuesInStep;
    offset_s = end_s;
  }
  staging.ends_with_step =
      plateaus.size() > 1 || (!dip.open && recovers_at_once(rows, dip.magnitude));
  return staging;
}

}  // namespace sagitta::explain
