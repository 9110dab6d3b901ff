// The usable samples of a recording, in the converter's counts.
#pragma once

#include "host/analysis/replay/input_reader.hpp"
#include "host/analysis/replay/run.hpp"
#include "host/settings/setup.hpp"

namespace sagitta::replay {

constexpr uint32_t kInputBits = (1U << abi::kDigitalInputs) - 1;

class RecordingFeed final : public FrameFeed {
 public:
  // `recording` and `patch` must outlive the feed.
  RecordingFeed(const recording::Recording& recording, const Patch& patch, const Setup& setup);

  const TimedFrame* peek(size_t ahead) override;
  const TimedFrame& take() override;
  std::span<const TimedFrame> take_steady() override;

 private:
  void read_stretch();
  void append(const Stretch& stretch);

  InputReader reader_;
  int nominal_frequency_;
  Inputs counts_per_unit_{};
  // A stretch, after at most one sample that was left of the one before.
  std::array<TimedFrame, 1 + InputReader::kLongestStretch> frames_;
  TimedFrame last_taken_;
  size_t read_ = 0;
  size_t taken_ = 0;
  size_t steady_from_ = 0;
  bool ended_ = false;
};

}  // namespace sagitta::replay
