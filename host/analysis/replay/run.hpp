// A stretch of a recording that is evenly sampled and has no gap, read as far as it is needed.
#pragma once

#include <optional>
#include <vector>

#include "host/analysis/replay/weights.hpp"
#include "host/fabric/signal/source.hpp"
#include "host/fabric/stamps.hpp"

namespace sagitta::replay {

struct TimedFrame {
  alignas(sizeof(Frame)) Frame values{};  // So that no load of them spans two cache lines
  double time = 0;
  uint32_t inputs = 0;  // With the mark of a clipped value
  bool after_break = false;
};

// The seconds between two samples; 0 if `later` is null or comes after a break.
double step_between(const TimedFrame* earlier, const TimedFrame* later);

// A recording's valid samples, with a look at the next two.
class FrameFeed {
 public:
  virtual ~FrameFeed() = default;
  virtual const TimedFrame* peek(size_t ahead) = 0;  // Null past the end
  virtual const TimedFrame& take() = 0;              // Valid until the next is taken

  // Takes the next sample, and perhaps further ones that follow at the step that led to it.
  virtual std::span<const TimedFrame> take_steady() { return {&take(), 1}; }
};

// By how many seconds each channel was sampled late; less than one sample.
using Delays = std::array<double, abi::kChannels>;

template <typename Number>
double seconds_at_frame(Number number) {
  return static_cast<double>(number) / kFramesPerSecond;
}

class Run {
 public:
  // Takes its samples from `feed`, after the two given.
  Run(const TimedFrame& first, const TimedFrame& second, FrameFeed& feed, const Weights& weights,
      double nominal_frequency);

  double start() const { return start_; }

  // Fills in the converter's frames from number `first` on, at most a block of them, and returns
  // how many there were before the run's end. `inputs` become those of the last one, if there was
  // one. Time must not go backwards.
  size_t play(int64_t first, const std::optional<Delays>& delays, std::span<Frame> frames,
              uint32_t& inputs);

 private:
  struct Place {
    size_t index;  // The last sample that is not after the point
    double fraction;
  };

  bool seek(double time);
  void extend();
  TimedFrame continued(const TimedFrame& nearer, const TimedFrame& farther) const;
  void interpolate(std::span<const Place> places, std::span<Frame> frames) const;
  void interpolate(std::span<const Place> places, const Delays& delays,
                   std::span<Frame> frames) const;
  bool copy_samples(int64_t first, size_t index, std::span<Frame> frames) const;
  void locate(int64_t first, size_t index, std::span<Place> places) const;
  std::span<const TimedFrame> samples_around(size_t index) const;
  void weigh(Place place, Frame& sum) const;
  template <size_t Points>
  bool weigh_together(std::span<const Place> places, Frame* sums) const;

  FrameFeed& feed_;
  const Weights& weights_;
  double start_;
  double step_;
  double cycle_;
  std::optional<double> end_;
  std::vector<TimedFrame> samples_;
  size_t index_ = 0;  // The last sample not after the present time
};

}  // namespace sagitta::replay
