#include "host/analysis/replay/input_reader.hpp"

#include "host/analysis/replay/survey.hpp"
#include "host/base/vectorised.hpp"

namespace sagitta::replay {
namespace {

// It is a waveform's at either nominal frequency, with room for rounded times.
constexpr double kLowestSteadyRate = 1.25 * kFewestSamplesPerCycle * 60;

}  // namespace

InputReader::InputReader(const recording::Recording& recording, const Patch& patch)
    : patch_(patch), reader_(recording, patch.channels()) {
  for (uint32_t input = 0; input < abi::kChannels; ++input) {
    if (const std::optional<size_t> index = patch.channel_of(input)) {
      const recording::AnalogChannel& channel = recording.header.analog[*index];
      places_.push_back(input);
      multipliers_.at(input) = channel.multiplier;
      offsets_.at(input) = channel.offset;
      // A quarter leaves room for the sums and differences of several inputs.
      const double room = kLargestValue / 4 / std::abs(patch.factors().at(input));
      const double largest = (room - std::abs(channel.offset)) / std::abs(channel.multiplier);
      largest_sample_ = largest > 0 ? std::min(largest_sample_, largest) : -1;
    }
  }
}

SAGITTA_VECTORISED void InputReader::scale(std::span<Inputs> rows) const {
  const Inputs multipliers = multipliers_;
  const Inputs offsets = offsets_;
  const Inputs factors = patch_.factors();
  for (Inputs& row : rows) {
#pragma GCC unroll 8
    for (size_t input = 0; input < row.size(); ++input) {
      row[input] = (multipliers[input] * row[input] + offsets[input]) * factors[input];
    }
  }
}

const Stretch* InputReader::next() {
  size_t count =
      may_be_steady_ ? reader_.next_plain({values_, places_, largest_sample_}, times_) : 0;
  const bool is_steady = count > 0;
  if (is_steady) {
    scale(std::span(values_).first(count));
  } else {
    if (!reader_.next(sample_)) {
      return nullptr;
    }
    count = 1;
    values_[0] = patch_.scale(sample_);
    times_[0] = sample_.time;
    may_be_steady_ = sample_.rate >= kLowestSteadyRate && !has_missing(values_[0]);
  }
  stretch_ = {.values = std::span(values_).first(count),
              .times = std::span(times_).first(count),
              .is_steady = is_steady,
              .after_break = !is_steady && sample_.after_break,
              .rate = sample_.rate,
              .status = sample_.status};
  return &stretch_;
}

}  // namespace sagitta::replay
