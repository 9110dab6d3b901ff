#include "host/measure/metering/sliding_means.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>
#include <utility>

#include "host/measure/quantities/readings.hpp"

namespace sagitta {
namespace {

constexpr int kBuckets = 150;
constexpr double kShortestSeconds = 1e-3;  // A shorter time is only a residue of rounding

}  // namespace

SlidingMeans::SlidingMeans(std::vector<size_t> quantities) : quantities_(std::move(quantities)) {
  open_.sums.resize(quantities_.size());
  total_.sums.resize(quantities_.size());
}

void SlidingMeans::add_to_closed(const Bucket<float>& bucket, double sign) {
  total_.seconds += sign * bucket.seconds;
  for (size_t index = 0; index < quantities_.size(); ++index) {
    total_.sums[index].weighted += sign * bucket.sums[index].weighted;
    total_.sums[index].seconds += sign * bucket.sums[index].seconds;
  }
}

void SlidingMeans::close_bucket() {
  if (open_.seconds > 0) {
    add_to_closed(closed_.emplace_back(open_), 1);
    ++news_;
    open_.seconds = 0;
    std::ranges::fill(open_.sums, Bucket<float>::Sum());
  }
}

SlidingMeans::Past SlidingMeans::whole_past() {
  close_bucket();
  news_ = 0;
  return {closed_.begin(), closed_.end()};
}

SlidingMeans::Past SlidingMeans::take_news() {
  Bucket<float> merged{0, std::vector<Bucket<float>::Sum>(quantities_.size())};
  for (const Bucket<float>& bucket : closed_ | std::views::reverse | std::views::take(news_)) {
    merged.seconds += bucket.seconds;
    for (size_t index = 0; index < quantities_.size(); ++index) {
      merged.sums[index].weighted += bucket.sums[index].weighted;
      merged.sums[index].seconds += bucket.sums[index].seconds;
    }
  }
  return std::exchange(news_, 0) > 0 ? Past{merged} : Past();
}

void SlidingMeans::resume(const Past& past) {
  for (const Bucket<float>& bucket : past) {
    if (bucket.sums.size() == quantities_.size() && bucket.seconds > 0) {
      add_to_closed(closed_.emplace_back(bucket), 1);
    }
  }
}

void SlidingMeans::add(std::span<const double> values, double seconds, double averaging_s,
                       std::span<double> means) {
  open_.seconds += seconds;
  for (size_t index = 0; index < quantities_.size(); ++index) {
    if (const double value = values[quantities_[index]]; !std::isnan(value)) {
      open_.sums[index].weighted += static_cast<float>(value * seconds);
      open_.sums[index].seconds += static_cast<float>(seconds);
    }
  }
  if (open_.seconds >= averaging_s / kBuckets) {
    close_bucket();
  }

  const auto excess = [&] {
    return total_.seconds + open_.seconds - averaging_s;
  };
  while (!closed_.empty() && excess() >= closed_.front().seconds) {
    add_to_closed(closed_.front(), -1);
    closed_.pop_front();
  }
  is_full_ = excess() >= 0;
  const bool has_excess = is_full_ && !closed_.empty();
  const Bucket<float>& oldest = has_excess ? closed_.front() : open_;
  const double outside = has_excess ? excess() / oldest.seconds : 0;
  for (size_t index = 0; index < quantities_.size(); ++index) {
    const auto& total = total_.sums[index];
    const auto& open = open_.sums[index];
    const double time = total.seconds + open.seconds - outside * oldest.sums[index].seconds;
    const double sum = total.weighted + open.weighted - outside * oldest.sums[index].weighted;
    means[quantities_[index]] = time > kShortestSeconds ? sum / time : kUnmeasured;
  }
}

}  // namespace sagitta
