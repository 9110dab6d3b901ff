// A sine of each frequency is fitted to each tenth of a second, over which the two are blind to one
// another. The fit also parts them in a recording of only a few cycles.
#include "host/analysis/replay/line_frequency.hpp"

#include <numbers>
#include <vector>

#include "host/analysis/replay/input_reader.hpp"
#include "host/analysis/replay/sine_fit.hpp"
#include "host/analysis/replay/survey.hpp"

namespace sagitta::replay {
namespace {

constexpr std::array kCandidates{50, 60};
constexpr double kStretchSeconds = 0.1;
constexpr double kLongestSeconds = 10;
constexpr double kFastestUsefulRate = 5000;

}  // namespace

std::optional<int> find_line_frequency(const recording::Recording& recording, const Patch& patch) {
  std::vector fits(kCandidates.size(), SineFit(abi::kPhases));
  std::array<double, kCandidates.size()> explained{};
  double whole = 0;
  const auto close_stretch = [&] {
    for (size_t phase = 0; phase < abi::kPhases; ++phase) {
      whole += fits.front().result(phase).variation;
      for (size_t index = 0; index < fits.size(); ++index) {
        explained.at(index) += fits[index].result(phase).explained;
      }
    }
    std::ranges::for_each(fits, &SineFit::clear);
  };
  double stretch_end = kStretchSeconds;
  double last = -1;
  const auto add_sample = [&](double time, const Inputs& values) {
    last = time;
    if (time >= stretch_end) {
      close_stretch();
      stretch_end = time + kStretchSeconds;
    }
    for (size_t index = 0; index < fits.size(); ++index) {
      fits.at(index).add(2 * std::numbers::pi * kCandidates.at(index) * time, values);
    }
  };
  InputReader reader(recording, patch);
  for (const Stretch* read = reader.next(); read != nullptr && read->times[0] < kLongestSeconds;
       read = reader.next()) {
    const bool is_slow = read->rate > 0 && read->rate < kFewestSamplesPerCycle * kCandidates[0];
    if (is_slow || has_missing(read->values[0])) {
      continue;
    }
    for (size_t index = 0; index < read->times.size(); ++index) {
      const double time = read->times[index];
      if (time < kLongestSeconds && time - last >= 1 / kFastestUsefulRate) {
        add_sample(time, read->values[index]);
      }
    }
  }
  close_stretch();

  const size_t better = explained[1] > explained[0] ? 1 : 0;
  const double best = explained.at(better);
  const double other = explained.at(1 - better);
  const bool stands_out = best > std::max(4 * other, 0.05 * whole);
  const bool leaves_far_less = whole > 0 && 4 * (whole - best) < whole - other;
  return stands_out || leaves_far_less ? std::optional(kCandidates.at(better)) : std::nullopt;
}

}  // namespace sagitta::replay
