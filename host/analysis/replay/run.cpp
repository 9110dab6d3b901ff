#include "host/analysis/replay/run.hpp"

#include <cmath>
#include <numbers>

#include "host/analysis/replay/survey.hpp"

namespace sagitta::replay {
namespace {

// A recorder that follows the mains frequency changes its rate by less, and time stamps are rounded
// by less.
constexpr double kLargestStepChange = 0.3;

constexpr size_t kSpentSamples = 256;

using Channels [[gnu::vector_size(sizeof(Frame)), gnu::aligned(4), gnu::may_alias]] = float;

// The number of weights for most recordings. With that number known, the sum needs no loop.
constexpr size_t kUsualTaps = 2 * Weights::kLongestLagrangeReach;

// The sums for points between the same two samples, which then are loaded only once. The two sides
// have sums of their own, so that each addition need not wait for the last.
template <size_t Points, size_t Taps>
void sum_weighted(const std::array<const float*, Points>& weights,
                  std::span<const TimedFrame, Taps> samples, Frame* sums) {
  Channels before[Points]{};
  Channels after[Points]{};
  const size_t reach = samples.size() / 2;
  // Written out, GCC would load all the weights first and then run out of registers.
#pragma GCC unroll 1
  for (size_t early = 0; early < reach; ++early) {
    const size_t late = samples.size() - 1 - early;
    const Channels first = *reinterpret_cast<const Channels*>(&samples[early].values);
    const Channels second = *reinterpret_cast<const Channels*>(&samples[late].values);
#pragma GCC unroll 4
    for (size_t point = 0; point < Points; ++point) {
      before[point] += weights[point][early] * first;
      after[point] += weights[point][late] * second;
    }
  }
#pragma GCC unroll 4
  for (size_t point = 0; point < Points; ++point) {
    *reinterpret_cast<Channels*>(&sums[point]) = before[point] + after[point];
  }
}

}  // namespace

double step_between(const TimedFrame* earlier, const TimedFrame* later) {
  return later == nullptr || later->after_break ? 0 : later->time - earlier->time;
}

Run::Run(const TimedFrame& first, const TimedFrame& second, FrameFeed& feed, const Weights& weights,
         double nominal_frequency)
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
  const TimedFrame& last = samples_.back();
  if (!end_) {
    const double step = step_between(&last, feed_.peek(0));
    if (std::abs(step - step_) <= kLargestStepChange * step_) {
      const std::span<const TimedFrame> next = feed_.take_steady();
      samples_.insert(samples_.end(), next.begin(), next.end());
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

inline bool Run::seek(double time) {
  for (;; ++index_) {
    while (samples_.size() < index_ + weights_.reach() + 2) {
      extend();
    }
    if (end_ && time >= *end_) {
      return false;
    }
    if (time < samples_[index_ + 1].time) {
      return true;
    }
  }
}

std::span<const TimedFrame> Run::samples_around(size_t index) const {
  return {&samples_[index + 1 - weights_.reach()], 2 * weights_.reach()};
}

void Run::weigh(Place place, Frame& sum) const {
  const std::span<const float> weights = weights_.at(place.fraction);
  const std::span<const TimedFrame> samples = samples_around(place.index);
  if (weights.empty()) {
    sum = samples_[place.fraction < 0.5 ? place.index : place.index + 1].values;
  } else if (weights.size() == kUsualTaps) {
    sum_weighted<1>({weights.data()}, samples.first<kUsualTaps>(), &sum);
  } else {
    sum_weighted<1>({weights.data()}, samples, &sum);
  }
}

// False unless the first places lie between the same samples, and each has the usual weights.
template <size_t Points>
bool Run::weigh_together(std::span<const Place> places, Frame* sums) const {
  if (places.size() < Points || places[0].index != places[Points - 1].index) {
    return false;
  }
  std::array<const float*, Points> rows{};
#pragma GCC unroll 4
  for (size_t point = 0; point < Points; ++point) {
    const std::span<const float> weights = weights_.at(places[point].fraction);
    if (weights.size() != kUsualTaps) {
      return false;
    }
    rows[point] = weights.data();
  }
  sum_weighted(rows, samples_around(places[0].index).first<kUsualTaps>(), sums);
  return true;
}

SAGITTA_VECTORISED void Run::interpolate(std::span<const Place> places,
                                         std::span<Frame> frames) const {
  for (size_t frame = 0; frame < places.size();) {
    if (weigh_together<4>(places.subspan(frame), &frames[frame])) {
      frame += 4;
    } else if (weigh_together<2>(places.subspan(frame), &frames[frame])) {
      frame += 2;
    } else {
      weigh(places[frame], frames[frame]);
      ++frame;
    }
  }
}

SAGITTA_VECTORISED void Run::interpolate(std::span<const Place> places, const Delays& delays,
                                         std::span<Frame> frames) const {
  for (size_t channel = 0; channel < delays.size(); ++channel) {
    const double delay = std::clamp(delays[channel] / step_, -1.0, 1.0);
    for (size_t frame = 0; frame < places.size(); ++frame) {
      const double shifted = 1 + places[frame].fraction - delay;
      const size_t whole = std::min<size_t>(static_cast<size_t>(shifted), 2);
      Frame values;
      weigh({places[frame].index - 1 + whole, shifted - static_cast<double>(whole)}, values);
      frames[frame][channel] = values[channel];
    }
  }
}

// The places of the frames from number `first` on, none of which is before the sample `index`.
SAGITTA_VECTORISED void Run::locate(int64_t first, size_t index, std::span<Place> places) const {
  std::array<double, abi::kBlockFrames> times{};
#pragma omp simd
  for (int frame = 0; frame < abi::kBlockFrames; ++frame) {
    times[frame] = seconds_at_frame(static_cast<double>(first) + frame);
  }
  const TimedFrame* samples = samples_.data();
  for (size_t frame = 0; frame < places.size(); ++frame) {
    while (times[frame] >= samples[index + 1].time) {
      ++index;
    }
    const double before = samples[index].time;
    places[frame] = {index, (times[frame] - before) / (samples[index + 1].time - before)};
  }
}

// A recording at the converter's own rate needs no weights. False unless each frame lies so near to
// one of the samples from `index` on that they would simply take it.
SAGITTA_VECTORISED bool Run::copy_samples(int64_t first, size_t index,
                                          std::span<Frame> frames) const {
  const double tolerance = weights_.snapping_share() / kFramesPerSecond;
  const double start = seconds_at_frame(first);
  while (samples_[index].time <= start - tolerance && index < index_) {
    ++index;
  }
  if (index + frames.size() > samples_.size()) {
    return false;
  }
  for (size_t frame = 0; frame < frames.size(); ++frame) {
    const TimedFrame& sample = samples_[index + frame];
    const double time = start + static_cast<double>(frame) * (1.0 / kFramesPerSecond);
    if (std::abs(time - sample.time) >= tolerance) {
      return false;
    }
    frames[frame] = sample.values;
  }
  return true;
}

size_t Run::play(int64_t first, const std::optional<Delays>& delays, std::span<Frame> frames,
                 uint32_t& inputs) {
  if (index_ > kSpentSamples + weights_.reach()) {
    const size_t spent = index_ - weights_.reach() - 1;
    samples_.erase(samples_.begin(), samples_.begin() + static_cast<ptrdiff_t>(spent));
    index_ -= spent;
  }
  const size_t index = index_;
  size_t count = frames.size();
  while (count > 0 && !seek(seconds_at_frame(first + static_cast<int64_t>(count) - 1))) {
    --count;
  }
  if (count == frames.size() && !delays && copy_samples(first, index, frames)) {
    inputs = samples_[index_].inputs;
    return count;
  }
  std::array<Place, abi::kBlockFrames> places;
  const std::span<Place> found(places.data(), count);
  locate(first, index, found);
  inputs = count > 0 ? samples_[found.back().index].inputs : inputs;
  delays ? interpolate(found, *delays, frames) : interpolate(found, frames);
  return count;
}

}  // namespace sagitta::replay
