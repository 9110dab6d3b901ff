// A circuit solver chooses the length of each step. Such steps are no gaps, and are resampled.
#pragma once

#include <array>
#include <limits>

#include "host/formats/recording/recording.hpp"

namespace sagitta::recording {

// Tells a solver's steps from a steady rate with rows missing, in one pass and constant memory.
// Missing rows only ever lengthen a step, whereas a solver also takes single short ones.
class StepCensus {
 public:
  // Takes the next row's time, and how far that may be off, both in seconds.
  void add(double time, double resolution);

  // `has_steady_rates` says that a few steady rates explain all the times.
  bool is_uneven(bool has_steady_rates) const;

  // Half of the time outside gaps is spent in steps no longer than this.
  double typical_step() const;

 private:
  static constexpr double kShortestStep = 1e-9;
  static constexpr double kBinsPerOctave = 8;
  static constexpr size_t kBins = 256;
  using Histogram = std::array<double, kBins>;

  static double median_step(const Histogram& weights);

  Histogram counts_{};
  Histogram seconds_{};
  size_t bin_ = 0;
  double binned_step_ = 0;  // The step for which bin_ was found
  std::optional<double> last_time_;
  std::optional<double> last_step_;
  bool last_step_was_new_ = true;  // It differed from the step before it
  double shortest_single_step_ = std::numeric_limits<double>::infinity();
  int64_t steps_ = 0;
  int64_t changes_ = 0;
  int64_t standstills_ = 0;
};

// Gives the recording a steady rate, by cubic interpolation between its time stamps. A step too
// long to follow the mains stays a gap.
void resample_evenly(Recording& recording, double typical_step);

}  // namespace sagitta::recording
