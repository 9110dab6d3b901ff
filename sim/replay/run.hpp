// A stretch of a recording that is evenly sampled and has no gap, read as far as it is needed.
#pragma once

#include <optional>
#include <vector>

#include "sim/replay/weights.hpp"
#include "sim/signal/source.hpp"

namespace sagitta::sim {

struct TimedFrame {
  double time = 0;
  Frame values{};
  uint32_t inputs = 0;
  bool after_break = false;
};

// 0 if `later` is null or comes after a break.
double step_between(const TimedFrame* earlier, const TimedFrame* later);

// A recording's valid samples, with a look at the next two.
class FrameFeed {
 public:
  virtual ~FrameFeed() = default;
  virtual const TimedFrame* peek(size_t ahead) = 0;  // Null past the end
  virtual TimedFrame take() = 0;
};

class Run {
 public:
  // Takes its samples from `feed`, after the two given.
  Run(const TimedFrame& first, const TimedFrame& second, FrameFeed& feed, const Weights& weights,
      int nominal_frequency);

  double start() const { return start_; }

  // Moves on to a time, which must not go backwards. False if the run has ended by then.
  bool seek(double time);

  // The values at that time, each channel `delays` seconds earlier (less than one sample).
  Frame interpolate() const;
  Frame interpolate(const std::array<double, abi::kChannels>& delays) const;

  uint32_t inputs() const { return samples_[index_].inputs; }

 private:
  void extend();
  TimedFrame continued(const TimedFrame& nearer, const TimedFrame& farther) const;
  Frame weigh(size_t index, double fraction) const;

  FrameFeed& feed_;
  const Weights& weights_;
  double start_;
  double step_;
  double cycle_;
  std::optional<double> end_;
  std::vector<TimedFrame> samples_;
  size_t index_ = 0;  // The last sample not after the present time
  double fraction_ = 0;
};

}  // namespace sagitta::sim
