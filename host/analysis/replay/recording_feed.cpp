#include "host/analysis/replay/recording_feed.hpp"

#include <utility>

#include "host/analysis/replay/survey.hpp"

namespace sagitta::replay {

RecordingFeed::RecordingFeed(const recording::Recording& recording, const Patch& patch,
                             const Setup& setup)
    : reader_(recording, patch), nominal_frequency_(setup.grid.nominal_frequency) {
  for (uint32_t channel = 0; channel < abi::kChannels; ++channel) {
    counts_per_unit_.at(channel) = 1 / setup.front_end.scale(channel);
  }
}

// It reads two samples ahead, so that a look at the second does not move the first.
const TimedFrame* RecordingFeed::peek(size_t ahead) {
  while (!ended_ && taken_ + 2 > read_) {
    read_stretch();
  }
  return taken_ + ahead < read_ ? &frames_.at(taken_ + ahead) : nullptr;
}

const TimedFrame& RecordingFeed::take() {
  last_taken_ = *peek(0);
  ++taken_;
  return last_taken_;
}

std::span<const TimedFrame> RecordingFeed::take_steady() {
  const TimedFrame* first = peek(0);
  const size_t count = taken_ >= steady_from_ ? read_ - taken_ : 1;
  taken_ += count;
  return {first, count};
}

SAGITTA_VECTORISED void RecordingFeed::append(const Stretch& stretch) {
  const Inputs counts_per_unit = counts_per_unit_;
  const uint32_t inputs = stretch.status & (kInputBits | recording::kClippedStatus);
  TimedFrame* frame = &frames_.at(read_);
  for (size_t index = 0; index < stretch.values.size(); ++index, ++frame) {
    const Inputs& values = stretch.values[index];
#pragma omp simd
    for (size_t channel = 0; channel < abi::kChannels; ++channel) {
      frame->values[channel] = static_cast<float>(values[channel] * counts_per_unit[channel]);
    }
    frame->time = stretch.times[index];
    frame->inputs = inputs;
    frame->after_break = false;
  }
  read_ += stretch.values.size();
}

void RecordingFeed::read_stretch() {
  read_ -= taken_;
  if (read_ > 0) {
    frames_[0] = frames_.at(taken_);
  }
  taken_ = 0;
  bool after_break = false;
  while (const Stretch* stretch = reader_.next()) {
    // The first RMS value of a slow section can follow the last sample as closely as a sample
    // would.
    const bool is_slow =
        stretch->rate > 0 && stretch->rate < kFewestSamplesPerCycle * nominal_frequency_;
    if (is_slow || has_missing(stretch->values[0])) {
      after_break = true;
      continue;
    }
    const size_t first = read_;
    append(*stretch);
    frames_.at(first).after_break = after_break || stretch->after_break;
    steady_from_ = stretch->is_steady ? first : read_;
    return;
  }
  ended_ = true;
  steady_from_ = read_;
}

}  // namespace sagitta::replay
