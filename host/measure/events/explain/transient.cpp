#include "host/measure/events/explain/transient.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <span>

#include "host/fabric/stamps.hpp"
#include "host/settings/lane_value.hpp"

namespace sagitta::explain {
namespace {

// An empty capacitor first pulls the voltage towards zero, and then rings with the source's
// inductance. IEEE 1159 gives 300 to 900 Hz as usual; small banks ring higher.
constexpr double kLowestCapacitorHz = 200;
constexpr double kHighestCapacitorHz = 2000;

// Half waves that reach this share of the peak count, and an oscillation has three.
constexpr double kLobeShare = 0.2;
constexpr size_t kFewestLobes = 3;

// The frame at which each half wave of alternating sign first counts.
std::vector<size_t> find_lobes(std::span<const double> residual, double peak) {
  std::vector<size_t> lobes;
  for (size_t frame = 0; frame < residual.size(); ++frame) {
    if (std::abs(residual[frame]) > kLobeShare * peak &&
        (lobes.empty() || residual[frame] * residual[lobes.back()] < 0)) {
      lobes.push_back(frame);
    }
  }
  return lobes;
}

// The peak of the spectrum, within a factor of two of a first guess.
double strongest_frequency(std::span<const double> residual, double guess_hz) {
  constexpr int kSteps = 140;  // An octave, so half a percent each
  double best_hz = guess_hz;
  double best = 0;
  for (int step = -kSteps; step <= kSteps; ++step) {
    const double hertz =
        std::min(guess_hz * std::exp2(static_cast<double>(step) / kSteps), kFramesPerSecond / 2.0);
    const std::complex<double> turn =
        std::polar(1.0, 2 * std::numbers::pi * hertz / kFramesPerSecond);
    std::complex<double> sum;
    for (const double value : residual) {
      sum = sum * turn + value;
    }
    if (std::norm(sum) > best) {
      best = std::norm(sum);
      best_hz = hertz;
    }
  }
  return best_hz;
}

}  // namespace

std::optional<Oscillation> find_oscillation(const Event& transient, Duration cycle,
                                            const SampleBuffer& samples, const Setup& setup) {
  const std::vector<uint32_t> lanes = setup.event_lanes();
  const auto largest = std::ranges::max_element(transient.phases, {}, &PhaseEvent::magnitude);
  const auto lane = std::ranges::find_if(lanes, [&](uint32_t one) {
    return largest != transient.phases.end() && kLaneNames.at(one).phase == largest->phase;
  });
  if (lane == lanes.end()) {
    return std::nullopt;
  }
  // One cycle from just before the threshold was crossed, less the cycle before it.
  std::vector<double> healthy;
  std::vector<double> residual;
  const Utc first = largest->start - cycle / 32;
  for (Utc time = first; time < first + cycle; time += kFramePeriod) {
    const int32_t* now = samples.frame_at(time);
    const int32_t* earlier = samples.frame_at(time - cycle);
    if (now == nullptr || earlier == nullptr) {
      return std::nullopt;
    }
    residual.push_back(lane_value(now, *lane) - healthy.emplace_back(lane_value(earlier, *lane)));
  }
  const auto size_of = [](double value) {
    return std::abs(value);
  };
  const auto crest = std::ranges::max_element(residual, {}, size_of);
  const std::vector<size_t> lobes = find_lobes(residual, std::abs(*crest));
  if (lobes.size() < kFewestLobes) {
    return std::nullopt;
  }
  // Separate impulses, such as notches, leave most of the time between them empty.
  const auto ringing = std::span(residual).subspan(lobes.front(), lobes[2] - lobes.front());
  const auto filled = std::ranges::count_if(
      ringing, [&](double value) { return std::abs(value) > kLobeShare / 2 * std::abs(*crest); });
  if (2 * filled < std::ssize(ringing)) {
    return std::nullopt;
  }
  const double hertz =
      strongest_frequency(residual, kFramesPerSecond / static_cast<double>(ringing.size()));
  const double late =
      std::abs(std::ranges::max(std::span(residual).last(residual.size() / 4), {}, size_of));
  const bool pulls_down = residual[lobes.front()] * healthy[lobes.front()] < 0;
  return Oscillation{hertz, pulls_down && late < 0.7 * std::abs(*crest) &&
                                hertz >= kLowestCapacitorHz && hertz <= kHighestCapacitorHz};
}

}  // namespace sagitta::explain
