// Dips, swells and interruptions, in the tables of EN 50160 and against the ride-through curves.
#pragma once

#include <array>
#include <cmath>
#include <span>

#include "host/measure/events/event.hpp"

namespace sagitta::report {

// Equipment rides through a voltage of `percent` for up to `up_to_s`.
struct Step {
  double up_to_s;
  double percent;
};

struct Curve {
  std::string_view name;
  std::span<const Step> lower;
  std::span<const Step> upper;  // Empty if the curve says nothing of swells

  bool tolerates(double seconds, double percent) const;
  bool tolerates(const Event& event) const;
};

// The curves begin at half a cycle, since no shorter event has an RMS value.
constexpr Step kIticLower[]{{0.02, 0}, {0.5, 70}, {10, 80}, {INFINITY, 90}};
constexpr Step kIticUpper[]{{0.5, 120}, {INFINITY, 110}};
constexpr Step kSemiF47[]{{0.2, 50}, {0.5, 70}, {1, 80}, {INFINITY, 90}};
constexpr std::array<Curve, 2> kCurves{
    {{"ITIC", kIticLower, kIticUpper}, {"SEMI F47", kSemiF47, {}}}};

// A row has the magnitudes from its own percentage to that of the row before.
struct CountTable {
  std::vector<double> rows_from_percent;
  std::vector<double> columns_up_to_s;
  std::vector<std::vector<int>> counts{};
  int outside = 0;  // Longer than the last column, or beyond the first row

  void add(double seconds, double percent);
};

struct Disturbances {
  static constexpr size_t kMostPoints = 2000;
  static constexpr double kShallowestDip = 90;

  struct Point {
    Utc start;
    double seconds;
    double percent;
  };

  Disturbances();

  // Events of other types are ignored.
  void add(const Event& event);

  CountTable dips{{80, 70, 40, 5, 0}, {0.2, 0.5, 1, 5, 60}};
  CountTable swells{{120, 110}, {0.5, 5, 60}};
  int dip_count = 0;
  int swell_count = 0;
  int short_interruptions = 0;  // Up to 3 min
  int long_interruptions = 0;
  std::array<int, kCurves.size()> beyond{};
  std::vector<Point> points;  // The first dips and swells
};

}  // namespace sagitta::report
