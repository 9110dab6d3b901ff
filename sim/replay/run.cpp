#include "sim/replay/run.hpp"

#include <cmath>
#include <numbers>

#include "sim/replay/survey.hpp"

namespace sagitta::sim {
namespace {

// A recorder that follows the mains frequency changes its rate by less, and time stamps are rounded
// by less.
constexpr double kLargestStepChange = 0.3;

constexpr size_t kSpentSamples = 4096;

}  // namespace

double step_between(const TimedFrame* earlier, const TimedFrame* later) {
  return later == nullptr || later->after_break ? 0 : later->time - earlier->time;
}

Run::Run(const TimedFrame& first, const TimedFrame& second, FrameFeed& feed, const Weights& weights,
         int nominal_frequency)
    : feed_(feed),
      weights_(weights),
      start_(first.time),
      step_(second.time - first.time),
      cycle_(1.0 / nominal_frequency),
      samples_{second, first} {
  // One more than the weights reach, for a delayed channel.
  while (index_ < weights.reach() + 1) {
    samples_.push_back(continued(samples_[index_ + 1], samples_[index_]));
    ++index_;
  }
  std::ranges::reverse(samples_);
}

// The weights need samples beyond both ends of the run. x[n+1] = 2 cos(w) x[n] - x[n-1] continues
// the fundamental exactly, so the ends do not look like a dip.
TimedFrame Run::continued(const TimedFrame& nearer, const TimedFrame& farther) const {
  const auto twice_cosine = static_cast<float>(2 * std::cos(2 * std::numbers::pi * step_ / cycle_));
  TimedFrame next = nearer;
  next.time += nearer.time - farther.time;
  for (size_t channel = 0; channel < next.values.size(); ++channel) {
    next.values[channel] = twice_cosine * nearer.values[channel] - farther.values[channel];
  }
  return next;
}

void Run::extend() {
  const TimedFrame last = samples_.back();
  if (!end_) {
    const double step = step_between(&last, feed_.peek(0));
    if (std::abs(step - step_) <= kLargestStepChange * step_) {
      samples_.push_back(feed_.take());
      return;
    }
    // Where only the rate changes, the run goes on to the first sample of the next. A step that is
    // longer than those on both sides of it is a gap.
    const double longest = std::max(step_, step_between(feed_.peek(0), feed_.peek(1)));
    const bool bridges = step > 0 && step <= (1 + kLargestStepChange) * longest &&
                         step <= cycle_ / kFewestSamplesPerCycle;
    end_ = last.time + (bridges ? step : step_);
  }
  samples_.push_back(continued(last, samples_[samples_.size() - 2]));
}

bool Run::seek(double time) {
  while (true) {
    while (samples_.size() < index_ + weights_.reach() + 2) {
      extend();
    }
    if (end_ && time >= *end_) {
      return false;
    }
    if (time < samples_[index_ + 1].time) {
      break;
    }
    if (++index_ > kSpentSamples + weights_.reach()) {
      samples_.erase(samples_.begin(), samples_.begin() + kSpentSamples);
      index_ -= kSpentSamples;
    }
  }
  fraction_ = (time - samples_[index_].time) / (samples_[index_ + 1].time - samples_[index_].time);
  return true;
}

// The two sides have sums of their own, so that each addition need not wait for the last.
Frame Run::weigh(size_t index, double fraction) const {
  const std::span<const float> weights = weights_.at(fraction);
  if (weights.empty()) {
    return samples_[fraction < 0.5 ? index : index + 1].values;
  }
  const size_t reach = weights_.reach();
  const TimedFrame* samples = &samples_[index + 1 - reach];
  Frame before{};
  Frame after{};
  for (size_t early = 0, late = 2 * reach - 1; early < reach; ++early, --late) {
#pragma omp simd
    for (int channel = 0; channel < abi::kChannels; ++channel) {
      before[channel] += weights[early] * samples[early].values[channel];
      after[channel] += weights[late] * samples[late].values[channel];
    }
  }
  Frame sum;
  std::ranges::transform(before, after, sum.begin(), std::plus());
  return sum;
}

SAGITTA_VECTORISED Frame Run::interpolate() const {
  return weigh(index_, fraction_);
}

SAGITTA_VECTORISED Frame Run::interpolate(const std::array<double, abi::kChannels>& delays) const {
  Frame frame{};
  for (size_t channel = 0; channel < frame.size(); ++channel) {
    const double place = 1 + fraction_ - std::clamp(delays[channel] / step_, -1.0, 1.0);
    const size_t whole = std::min<size_t>(static_cast<size_t>(place), 2);
    frame[channel] = weigh(index_ - 1 + whole, place - static_cast<double>(whole))[channel];
  }
  return frame;
}

}  // namespace sagitta::sim
