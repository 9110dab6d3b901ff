#include "host/formats/recording/reader.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/base/input_error.hpp"

namespace sagitta::recording {

Reader::Reader(const Recording& recording, const std::vector<size_t>& channels)
    : header_(recording.header),
      rows_(recording.open_rows(channels)),
      period_(header_.rates.empty() ? 0 : 1 / header_.rates.front().hertz) {
  for (const size_t channel : channels) {
    scalings_.push_back({header_.analog[channel].multiplier, header_.analog[channel].offset});
  }
}

bool Reader::next(Sample& sample) {
  if (!rows_->next(last_rows_[1 - newest_])) {
    return false;
  }
  newest_ = 1 - newest_;
  ++count_;
  sample.after_break = false;
  if (count_ > 1) {
    goes_by_stamps() ? advance_by_stamp(sample) : advance_by_rate(sample);
  }
  sample.time = time_;
  sample.rate = header_.rates.empty() ? 0 : header_.rates[section_].hertz;
  sample.status = row().status;
  sample.values.resize(scalings_.size());
  const std::vector<double>& raw = row().samples;
  for (size_t index = 0; index < scalings_.size(); ++index) {
    sample.values[index] = scalings_[index].multiplier * raw[index] + scalings_[index].offset;
  }
  return true;
}

size_t Reader::next_plain(PlainRows rows, std::span<double> times) {
  if (count_ == 0 || goes_by_stamps()) {
    return 0;
  }
  if (section_ + 1 < header_.rates.size()) {
    const int64_t left = header_.rates[section_].last_sample - count_;
    rows.room = rows.room.first(std::clamp<int64_t>(left, 0, std::ssize(rows.room)));
  }
  const size_t count = rows_->next_plain(last_rows_[newest_], rows);
  const double anchor_time = anchor_time_;
  const double period = period_;
  const int64_t first = count_ + 1 - anchor_count_;
  for (int64_t index = 0; std::cmp_less(index, count); ++index) {
    times[index] = anchor_time + static_cast<double>(first + index) * period;
  }
  count_ += static_cast<int64_t>(count);
  time_ = count > 0 ? times[count - 1] : time_;
  return count;
}

std::optional<double> Reader::stamp_step() const {
  const std::optional<int64_t>& stamp = row().stamp;
  const std::optional<int64_t>& earlier = previous().stamp;
  if (!stamp || !earlier) {
    return std::nullopt;
  }
  constexpr int64_t kWrap = int64_t{1} << 32;
  const int64_t step = *stamp - *earlier;
  return static_cast<double>(header_.stamps_wrap && step < -kWrap / 2 ? step + kWrap : step) *
         header_.stamp_seconds;
}

inline void Reader::advance_by_rate(Sample& sample) {
  bool may_have_paused = row().number != previous().number + 1;
  while (section_ + 1 < header_.rates.size() && count_ > header_.rates[section_].last_sample) {
    ++section_;
    may_have_paused = true;
  }
  if (may_have_paused) {
    advance_past_pause(sample);
  } else {
    time_ = anchor_time_ + static_cast<double>(count_ - anchor_count_) * period_;
  }
}

void Reader::advance_past_pause(Sample& sample) {
  const double period = 1 / header_.rates[section_].hertz;
  const double old_period = std::exchange(period_, period);

  // A stamp may be off by its resolution, and a step of 0 means that the stamps are not filled in.
  const double step = stamp_step().value_or(0);
  const double slack = std::min(period, old_period) / 2 + header_.stamp_resolution;
  const bool disagrees = step != 0 && std::abs(step - period) > slack;
  sample.after_break = disagrees && std::abs(step - old_period) > slack;
  time_ += disagrees && step > 0 ? step : period;
  anchor_time_ = time_;
  anchor_count_ = count_;
}

void Reader::advance_by_stamp(Sample& sample) {
  const std::optional<double> step = stamp_step();
  if (!step || *step <= 0) {
    throw InputError("{}: the time stamp {}, and there is no steady sample rate to go by", place(),
                     step ? "does not advance" : "is missing");
  }
  if (header_.stamps_rule) {
    // Over months of a live source, a sum of steps would drift by its rounding.
    const int64_t stamp = row().stamp.value_or(0);
    first_stamp_ = first_stamp_.value_or(previous().stamp.value_or(0));
    time_ = static_cast<double>(stamp - *first_stamp_) * header_.stamp_seconds;
    sample.after_break = *step > 1.5 * period_;
  } else {
    time_ += *step;
  }
}

}  // namespace sagitta::recording
