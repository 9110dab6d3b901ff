// The inputs around a dip, at 64 points to a cycle, as a relay would record them.
#pragma once

#include <complex>
#include <span>

#include "host/measure/events/sample_buffer.hpp"

namespace sagitta::explain {

using Phasor = std::complex<double>;
using Phasors = std::array<Phasor, abi::kChannels>;

// Some whole cycles of all inputs, as primary RMS values. Angles refer to point 0.
struct CycleValues {
  Phasors fundamental{};
  Phasors second_harmonic{};
  Phasors third_harmonic{};
  double zero_sequence = 0;  // Of the voltages, at all frequencies
};

class Oscillogram {
 public:
  static constexpr int kCycle = 64;  // Points
  static constexpr int kCyclesBefore = 6;
  static constexpr int kMostCyclesAfter = 500;

  // Point 0 is at `origin`, and `cycle` is the period of the mains. `setup` must outlive the
  // object.
  Oscillogram(Utc origin, Duration cycle, const Setup& setup)
      : origin_(origin), cycle_s_(to_seconds(cycle)), setup_(&setup) {}

  // Takes the samples that have come since the last call.
  void extend(const SampleBuffer& samples);

  int end() const { return static_cast<int>(points_.size()) - kCyclesBefore * kCycle; }
  int point_at(double seconds) const {
    return static_cast<int>(std::lround(seconds / cycle_s_ * kCycle));
  }
  double seconds_of(int points) const { return points * cycle_s_ / kCycle; }

  // In primary volts or amperes; NaN where there is no sample.
  double value(uint32_t channel, int point) const;

  // Empty if samples are missing.
  std::optional<CycleValues> cycle_at(int first) const;

  // For the points from `first` to `end`, which span a cycle at least. What they have beyond whole
  // cycles serves to take out an offset that decays exponentially, as that of a fault current does.
  std::optional<CycleValues> steady_values(int first, int end) const;

  // Where, between two points, the channels begin to differ from the cycle before. Empty if they
  // differed from the first point on, as in a slow change.
  std::optional<int> find_step(std::span<const uint32_t> channels, int from, int to) const;

 private:
  std::optional<CycleValues> transform(int first, int cycles) const;

  Utc origin_;
  double cycle_s_;
  const Setup* setup_;
  std::vector<std::array<float, abi::kChannels>> points_;
};

}  // namespace sagitta::explain
