#include "host/formats/recording/uneven_steps.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>
#include <utility>

namespace sagitta::recording {
namespace {

// A cubic through points this far apart follows a sine of 50 Hz within 1 % of its peak.
constexpr double kLongestBridgedStep = 2.5e-3;

// Interpolation through four points has the band that six points have at this share of their rate.
constexpr double kEquivalentRateShare = 0.65;

class EvenRows final : public RowReader {
 public:
  EvenRows(std::unique_ptr<RowReader> rows, double stamp_seconds, double rate)
      : rows_(std::move(rows)), stamp_seconds_(stamp_seconds), rate_(rate) {}

  bool next(Row& row) override {
    while (has_point(before_ + 1)) {
      const double start = points_[before_].time;
      const double end = points_[before_ + 1].time;
      if (time() > end) {
        advance();
      } else if (end - start > kLongestBridgedStep) {
        const bool is_first = std::exchange(number_, std::llround(std::ceil(end * rate_))) == 0;
        advance();
        if (is_first) {  // Times count from the first row, so it is kept even before a gap
          row = {.number = 1, .stamp = 0, .samples = points_.front().samples};
          return true;
        }
      } else {
        interpolate(row);
        row.stamp = std::llround(time() / stamp_seconds_);
        row.number = ++number_;
        return true;
      }
    }
    return false;
  }

  std::string place() const override { return rows_->place(); }

 private:
  static constexpr size_t kReach = 16;  // The points to each side among which a neighbour is sought

  struct Point {
    double time;
    std::vector<double> samples;
  };

  double time() const { return static_cast<double>(number_) / rate_; }

  void advance() {
    if (before_ < kReach) {
      ++before_;
    } else {
      points_.pop_front();
    }
  }

  // Reads as far as that point. Of two rows with the same time, the first stands.
  bool has_point(size_t index) {
    while (points_.size() <= index && !ended_) {
      ended_ = !rows_->next(row_);
      const double time = static_cast<double>(row_.stamp.value_or(0)) * stamp_seconds_;
      if (!ended_ && (points_.empty() || time > points_.back().time)) {
        points_.push_back({time, row_.samples});
      }
    }
    return index < points_.size();
  }

  // The two points around the present time, and one more to each side. A point much nearer than the
  // step is passed over, because it would magnify an edge or a rounding error.
  void choose_points() {
    const double start = points_[before_].time;
    const double end = points_[before_ + 1].time;
    const auto serves = [&](double distance) {
      return distance >= (end - start) / 3 && distance <= 2 * kLongestBridgedStep;
    };
    chosen_ = {before_, before_ + 1};
    for (size_t index = before_; index-- > 0;) {
      if (serves(start - points_[index].time)) {
        chosen_.push_back(index);
        break;
      }
    }
    for (size_t index = before_ + 2; index < before_ + kReach && has_point(index); ++index) {
      if (serves(points_[index].time - end)) {
        chosen_.push_back(index);
        break;
      }
    }
  }

  void interpolate(Row& row) {
    choose_points();
    row.samples.assign(points_[before_].samples.size(), 0);
    for (const size_t own : chosen_) {
      double weight = 1;
      for (const size_t other : chosen_) {
        if (other != own) {
          weight *= (time() - points_[other].time) / (points_[own].time - points_[other].time);
        }
      }
      for (size_t channel = 0; channel < row.samples.size(); ++channel) {
        row.samples[channel] += weight * points_[own].samples[channel];
      }
    }
  }

  std::unique_ptr<RowReader> rows_;
  double stamp_seconds_;
  double rate_;
  Row row_;
  bool ended_ = false;
  std::deque<Point> points_;
  size_t before_ = 0;  // The last point that is not after the present time
  std::vector<size_t> chosen_;
  int64_t number_ = 0;  // Of the next even sample, from 0
};

}  // namespace

void StepCensus::add(double time, double resolution) {
  if (last_time_) {
    const double step = time - *last_time_;
    const double last_step = last_step_.value_or(step);
    const bool is_new = std::abs(step - last_step) > 0.02 * step + 2 * resolution;
    if (is_new && last_step_was_new_) {
      shortest_single_step_ = std::min(shortest_single_step_, last_step + 2 * resolution);
    }
    last_step_was_new_ = is_new || !last_step_;
    changes_ += is_new ? 1 : 0;
    standstills_ += step == 0 ? 1 : 0;
    ++steps_;
    if (step >= kShortestStep && step <= kLongestBridgedStep) {
      // Most steps are like the one before, and the logarithm is slow.
      if (std::abs(step - binned_step_) > 1e-6 * step) {
        bin_ = static_cast<size_t>(kBinsPerOctave * std::log2(step / kShortestStep));
        binned_step_ = step;
      }
      counts_.at(bin_) += 1;
      seconds_.at(bin_) += step;
    }
    last_step_ = step;
  }
  last_time_ = time;
}

// The upper edge of the bin that holds the median.
double StepCensus::median_step(const Histogram& weights) {
  double rest = std::accumulate(weights.begin(), weights.end(), 0.0) / 2;
  size_t bin = 0;
  for (; bin + 1 < weights.size() && rest > weights.at(bin); ++bin) {
    rest -= weights.at(bin);
  }
  return kShortestStep * std::exp2(static_cast<double>(bin + 1) / kBinsPerOctave);
}

double StepCensus::typical_step() const {
  return median_step(seconds_);
}

bool StepCensus::is_uneven(bool has_steady_rates) const {
  // Times that often repeat are a coarse clock's, and steps that are mostly long hold no waveform.
  const double usable = std::accumulate(counts_.begin(), counts_.end(), 0.0);
  if (4 * standstills_ > steps_ || 2 * usable <= static_cast<double>(steps_)) {
    return false;
  }
  const bool takes_short_steps = shortest_single_step_ < 0.7 * median_step(counts_);
  const bool keeps_changing = !has_steady_rates && 2 * changes_ > steps_;
  return takes_short_steps || keeps_changing;
}

void resample_evenly(Recording& recording, double typical_step) {
  const double rate = std::min(std::ceil(2 / typical_step / 100) * 100, kHighestRate);
  Header& header = recording.header;
  header.samples = 0;
  header.rates = {{rate, std::numeric_limits<int64_t>::max()}};
  header.stamp_resolution = header.stamp_seconds;
  for (AnalogChannel& channel : header.analog) {
    channel.own_rate = kEquivalentRateShare / typical_step;
  }
  recording.open_rows = [open = recording.open_rows, stamp_seconds = header.stamp_seconds,
                         rate](const std::vector<size_t>& channels) {
    return std::make_unique<EvenRows>(open(channels), stamp_seconds, rate);
  };
}

}  // namespace sagitta::recording
