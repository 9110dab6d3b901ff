#include "host/recording/reader.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/input_error.hpp"

namespace sagitta::recording {

bool Reader::next(Sample& sample) {
  std::swap(row_, previous_);
  if (!rows_->next(row_)) {
    return false;
  }
  ++count_;
  sample.after_break = false;
  if (count_ > 1) {
    header_.rates.empty() ? advance_by_stamp() : advance_by_rate(sample);
  }
  sample.time = time_;
  sample.rate = header_.rates.empty() ? 0 : header_.rates[section_].hertz;
  sample.status = row_.status;
  sample.values.resize(channels_.size());
  for (size_t index = 0; index < channels_.size(); ++index) {
    const AnalogChannel& channel = header_.analog[channels_[index]];
    sample.values[index] = channel.multiplier * row_.samples[index] + channel.offset;
  }
  return true;
}

std::optional<double> Reader::stamp_step() const {
  if (!row_.stamp || !previous_.stamp) {
    return std::nullopt;
  }
  constexpr int64_t kWrap = int64_t{1} << 32;
  const int64_t step = *row_.stamp - *previous_.stamp;
  return static_cast<double>(header_.stamps_wrap && step < -kWrap / 2 ? step + kWrap : step) *
         header_.stamp_seconds;
}

void Reader::advance_by_rate(Sample& sample) {
  const double old_period = 1 / header_.rates[section_].hertz;
  bool may_have_paused = row_.number != previous_.number + 1;
  while (section_ + 1 < header_.rates.size() && count_ > header_.rates[section_].last_sample) {
    ++section_;
    may_have_paused = true;
  }
  const double period = 1 / header_.rates[section_].hertz;
  if (!may_have_paused) {
    time_ = anchor_time_ + static_cast<double>(count_ - anchor_count_) * period;
    return;
  }

  // A stamp may be off by its resolution, and a step of 0 means that the stamps are not filled in.
  const double step = stamp_step().value_or(0);
  const double slack = std::min(period, old_period) / 2 + header_.stamp_resolution;
  const bool disagrees = step != 0 && std::abs(step - period) > slack;
  sample.after_break = disagrees && std::abs(step - old_period) > slack;
  time_ += disagrees && step > 0 ? step : period;
  anchor_time_ = time_;
  anchor_count_ = count_;
}

void Reader::advance_by_stamp() {
  const std::optional<double> step = stamp_step();
  if (!step || *step <= 0) {
    throw InputError("{}: the time stamp {}, and there is no steady sample rate to go by", place(),
                     step ? "does not advance" : "is missing");
  }
  time_ += *step;
}

}  // namespace sagitta::recording
