#include "host/analysis/replay/weights.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>

#include "host/fabric/stamps.hpp"

namespace sagitta::replay {
namespace {

constexpr double kFewestUncorrectedSamples = 10;  // To the cycle
constexpr size_t kSincReachFrames = 16;  // More than any Lagrange reach, which tells the two apart
constexpr double kSincCutoff = 0.42;     // Of the converter's rate
constexpr size_t kTableSize = size_t{1} << 16;

// Offsets are from the interpolated point to the samples, which are one apart. A sample's weight is
// the product of the other offsets, over that of the others' distances from it.
void lagrange(std::span<const double> offsets, std::span<double> weights) {
  double product = 1;
  for (size_t tap = 0; tap < offsets.size(); ++tap) {
    weights[tap] = product;
    product *= -offsets[tap] / static_cast<double>(tap + 1);
  }
  product = 1;
  for (size_t tap = offsets.size(); tap-- > 0;) {
    weights[tap] *= product;
    product *= offsets[tap] / static_cast<double>(offsets.size() - tap);
  }
}

double windowed_sinc(double offset, size_t reach) {
  const double edge = std::numbers::pi * offset / static_cast<double>(reach);
  const double angle = 2 * kSincCutoff * kSincReachFrames * edge;
  const double window = 0.42 + 0.5 * std::cos(edge) + 0.08 * std::cos(2 * edge);
  return window * (angle == 0 ? 1 : std::sin(angle) / angle);
}

// Adds to six weights the two fourth differences that make them exact for a sine of `turn` radians
// a sample. Such differences leave slow signals as they were.
void make_exact_for(double turn, std::span<const double> offsets, std::span<double> weights) {
  constexpr std::array kDifference{1, -4, 6, -4, 1};
  std::complex<double> error = 1;
  for (size_t tap = 0; tap < weights.size(); ++tap) {
    error -= weights[tap] * std::polar(1.0, turn * offsets[tap]);
  }
  const double response = std::pow(2 * std::sin(turn / 2), 4);
  error *= std::polar(1 / response, -turn * offsets[2]);
  const double later = error.imag() / std::sin(turn);
  const double earlier = error.real() - later * std::cos(turn);
  for (size_t tap = 0; tap < kDifference.size(); ++tap) {
    weights[tap] += earlier * kDifference.at(tap);
    weights[tap + 1] += later * kDifference.at(tap);
  }
}

}  // namespace

Weights::Design Weights::design_for(double sample_rate, int nominal_frequency) {
  const double samples_per_frame = sample_rate / kFramesPerSecond;
  if (samples_per_frame > 1.01) {
    return {static_cast<size_t>(std::lround(kSincReachFrames * samples_per_frame))};
  }
  const double samples_per_cycle = sample_rate / nominal_frequency;
  if (samples_per_cycle < kFewestUncorrectedSamples) {
    // The rounding spares a new table for each slight change of rate.
    return {kShortestReach, std::round(50 * samples_per_cycle) / 50};
  }
  const auto quarter_cycle = static_cast<size_t>(std::lround(samples_per_cycle / 4));
  return {std::clamp(quarter_cycle, kShortestReach, kLongestLagrangeReach)};
}

Weights::Weights(const Design& design)
    : design_(design),
      keeps_samples_(design.reach <= kLongestLagrangeReach),
      phases_(std::max<size_t>(kTableSize / (2 * design.reach), 1)) {
  const size_t reach = design.reach;
  std::vector<double> offsets(2 * reach);
  std::vector<double> row(2 * reach);
  table_.reserve((phases_ + 1) * row.size());
  for (size_t phase = 0; phase <= phases_; ++phase) {
    const double fraction = static_cast<double>(phase) / static_cast<double>(phases_);
    for (size_t tap = 0; tap < offsets.size(); ++tap) {
      offsets[tap] = static_cast<double>(tap) - static_cast<double>(reach - 1) - fraction;
    }
    if (keeps_samples_) {
      lagrange(offsets, row);
    } else {
      std::ranges::transform(offsets, row.begin(),
                             [reach](double offset) { return windowed_sinc(offset, reach); });
    }
    if (design.samples_per_cycle > 0) {
      make_exact_for(2 * std::numbers::pi / design.samples_per_cycle, offsets, row);
    }
    const double sum = std::accumulate(row.begin(), row.end(), 0.0);
    for (const double weight : row) {
      table_.push_back(static_cast<float>(weight / sum));
    }
  }
}

// The mean over points spread evenly between two samples.
double Weights::gain_at(double cycles_per_sample) const {
  constexpr size_t kPoints = 6;
  double gain = 0;
  for (size_t point = 0; point < kPoints; ++point) {
    const size_t phase = phases_ * (2 * point + 1) / (2 * kPoints);
    const double fraction = static_cast<double>(phase) / static_cast<double>(phases_);
    for (size_t tap = 0; tap < 2 * reach(); ++tap) {
      const double offset = static_cast<double>(tap) - static_cast<double>(reach() - 1) - fraction;
      gain += table_[phase * 2 * reach() + tap] *
              std::cos(2 * std::numbers::pi * cycles_per_sample * offset);
    }
  }
  return gain / kPoints;
}

double Weights::faithful_band() const {
  constexpr double kLeastGain = 0.992;  // The rest of the 1 % is for mains that runs fast
  double kept = 0;
  double lost = 0.5;
  while (lost - kept > 1e-3 * lost) {
    const double middle = (kept + lost) / 2;
    (gain_at(middle) >= kLeastGain ? kept : lost) = middle;
  }
  return kept;
}

}  // namespace sagitta::replay
