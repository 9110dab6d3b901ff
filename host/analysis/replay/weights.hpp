// Weights that interpolate between the samples of a recording.
//
// Below the converter's rate they are Lagrange's. Those are flat at low frequencies, so the
// fundamental keeps its level, and they reach only a quarter of a cycle (at least three samples)
// to each side, so an edge does not ring into the next cycle as it would with a long sinc.
// At only a few samples to the cycle they are corrected, so that the fundamental is still exact.
// Above the converter's rate they are a Blackman-windowed sinc that acts as its anti-alias filter.
#pragma once

#include <cmath>
#include <span>
#include <vector>

namespace sagitta::replay {

class Weights {
 public:
  static constexpr size_t kShortestReach = 3;
  static constexpr size_t kLongestLagrangeReach = 12;

  struct Design {
    size_t reach;                  // The samples to each side of a point
    double samples_per_cycle = 0;  // 0 unless the fundamental needs a correction

    bool operator==(const Design&) const = default;
  };

  static Design design_for(double sample_rate, int nominal_frequency);

  explicit Weights(const Design& design);

  const Design& design() const { return design_; }
  size_t reach() const { return design_.reach; }

  // The highest frequency, as a share of the sample rate, whose level they keep within 1 %.
  double faithful_band() const;

  // For a point `fraction` of the way from one sample to the next. The first weight belongs to the
  // sample reach() - 1 before that one. Empty if the point is on a sample that it simply takes.
  std::span<const float> at(double fraction) const {
    const auto phase = static_cast<size_t>(std::lrint(fraction * static_cast<double>(phases_)));
    if (keeps_samples_ && (phase == 0 || phase == phases_)) {
      return {};
    }
    return {&table_[phase * 2 * reach()], 2 * reach()};
  }

  // A point that is nearer to a sample than this share of a step is sure to be on it, for at().
  double snapping_share() const { return keeps_samples_ ? 0.25 / static_cast<double>(phases_) : 0; }

 private:
  double gain_at(double cycles_per_sample) const;

  Design design_;
  bool keeps_samples_;
  size_t phases_;
  std::vector<float> table_;
};

}  // namespace sagitta::replay
