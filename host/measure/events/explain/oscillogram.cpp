#include "host/measure/events/explain/oscillogram.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/fabric/stamps.hpp"

namespace sagitta::explain {
namespace {

constexpr int kCycle = Oscillogram::kCycle;

// A point is the mean of this many frames, which keeps most ringing from folding onto the
// harmonics.
constexpr int kFramesInPoint = 16;

// exp(-j 2 pi point / kCycle)
Phasor turn(int point) {
  static const std::array<Phasor, kCycle> table = [] {
    std::array<Phasor, kCycle> turns;
    for (int index = 0; index < kCycle; ++index) {
      turns.at(index) = std::polar(1.0, -2 * std::numbers::pi * index / kCycle);
    }
    return turns;
  }();
  return table[static_cast<unsigned>(point) % kCycle];
}

}  // namespace

void Oscillogram::extend(const SampleBuffer& samples) {
  while (end() < kMostCyclesAfter * kCycle) {
    const Utc first =
        origin_ + from_seconds(seconds_of(end())) - kFramePeriod * (kFramesInPoint / 2);
    if (!samples.reaches(first + kFramePeriod * kFramesInPoint)) {
      return;
    }
    std::array<float, abi::kChannels>& sums = points_.emplace_back();
    for (int frame = 0; frame < kFramesInPoint; ++frame) {
      const int32_t* counts = samples.frame_at(first + kFramePeriod * frame);
      for (uint32_t channel = 0; channel < abi::kChannels; ++channel) {
        sums[channel] += counts != nullptr ? static_cast<float>(counts[channel]) : NAN;
      }
    }
    for (uint32_t channel = 0; channel < abi::kChannels; ++channel) {
      sums[channel] *= static_cast<float>(setup_->scale(channel) / kFramesInPoint);
    }
  }
}

double Oscillogram::value(uint32_t channel, int point) const {
  const int index = point + kCyclesBefore * kCycle;
  return index >= 0 && point < end() ? points_[index][channel] : NAN;
}

std::optional<CycleValues> Oscillogram::transform(int first, int cycles) const {
  const int count = cycles * kCycle;
  CycleValues result;
  for (int point = first; point < first + count; ++point) {
    for (uint32_t channel = 0; channel < abi::kChannels; ++channel) {
      const double share = value(channel, point) * std::numbers::sqrt2 / count;
      result.fundamental[channel] += share * turn(point);
      result.second_harmonic[channel] += share * turn(2 * point);
      result.third_harmonic[channel] += share * turn(3 * point);
    }
    const double mean =
        (value(abi::kLaneV1, point) + value(abi::kLaneV2, point) + value(abi::kLaneV3, point)) /
        abi::kPhases;
    result.zero_sequence += mean * mean / count;
  }
  result.zero_sequence = std::sqrt(result.zero_sequence);
  return std::isnan(result.zero_sequence) ? std::nullopt : std::optional(result);
}

std::optional<CycleValues> Oscillogram::cycle_at(int first) const {
  return transform(first, 1);
}

// Over whole cycles, only an offset A r^n has a sum S = A (1 - r^N) / (1 - r). Two such sums give
// r. The offset's share of the transform at the turn w is then S (1 - r) / (1 - r w).
std::optional<CycleValues> Oscillogram::steady_values(int first, int end) const {
  constexpr int kShortestShift = kCycle / 8;
  const int cycles = std::max(1, (end - first - kShortestShift) / kCycle);
  const int start = end - cycles * kCycle;
  const int shift = start - first;
  std::optional<CycleValues> values = transform(start, cycles);
  for (uint32_t channel = 0; values && shift >= kShortestShift && channel < abi::kChannels;
       ++channel) {
    double earlier = 0;
    double later = 0;
    for (int point = 0; point < cycles * kCycle; ++point) {
      earlier += value(channel, first + point);
      later += value(channel, start + point);
    }
    if (const double ratio = later / earlier; ratio > 0 && ratio < 1) {
      const double decay = std::pow(ratio, 1.0 / shift);
      const auto leak = [&](int order) {
        return std::numbers::sqrt2 / (cycles * kCycle) * later * (1 - decay) /
               (1.0 - decay * turn(order)) * turn(order * start);
      };
      values->fundamental[channel] -= leak(1);
      values->second_harmonic[channel] -= leak(2);
      values->third_harmonic[channel] -= leak(3);
    }
  }
  return values;
}

// The step is where the difference first reaches a third of its peak, traced back to where it left
// the noise.
std::optional<int> Oscillogram::find_step(std::span<const uint32_t> channels, int from,
                                          int to) const {
  std::vector<double> differences;
  for (int point = from; point < to; ++point) {
    double squares = 0;
    for (const uint32_t channel : channels) {
      squares += std::pow(value(channel, point) - value(channel, point - kCycle), 2);
    }
    if (!std::isnan(squares)) {
      differences.push_back(std::sqrt(squares));
    } else if (differences.empty()) {
      ++from;
    } else {
      break;
    }
  }
  const double peak = differences.empty() ? 0 : std::ranges::max(differences);
  auto step = std::ranges::find_if(differences, [peak](double one) { return one > peak / 3; });
  constexpr int kLongestRise = kCycle / 4;
  for (int back = 0; back < kLongestRise && step != differences.begin() && step[-1] > peak / 16;
       ++back) {
    --step;
  }
  if (step == differences.begin() || step == differences.end()) {
    return std::nullopt;
  }
  return from + static_cast<int>(step - differences.begin());
}

}  // namespace sagitta::explain
