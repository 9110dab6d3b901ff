#include "host/measure/aggregation/short_time.hpp"

#include <cmath>

#include "host/measure/quantities/catalogue.hpp"

namespace sagitta {
namespace {

HighestValues& values_in(ShortTimeBlock& block, const std::string& code) {
  return block.highest.try_emplace(code, ShortTimeBlock::kMostKept).first->second;
}

}  // namespace

void ShortTimeBlock::merge(const ShortTimeBlock& part) {
  end = part.end;
  flagged += part.flagged;
  for (const auto& [code, values] : part.highest) {
    values_in(*this, code).merge(values.kept(), values.count());
  }
}

std::optional<ShortTimeBlock> ShortTimeCollector::add(const Interval& interval) {
  static const size_t flag = variable_index(kFlaggedCode);
  const Utc tick = floor_to(interval.start, ShortTimeBlock::kLength);
  std::optional<ShortTimeBlock> ended =
      block_ && floor_to(block_->start, ShortTimeBlock::kLength) != tick ? finish() : std::nullopt;
  ShortTimeBlock& block = block_ ? *block_ : block_.emplace(ShortTimeBlock{interval.start, {}});
  ShortTimeBlock& news = news_ ? *news_ : news_.emplace(ShortTimeBlock{interval.start, {}});
  block.end = news.end = std::min(interval.end, tick + ShortTimeBlock::kLength);
  if (interval.values[flag] == 1) {
    ++block.flagged;
    ++news.flagged;
    return ended;
  }
  for (const Index& index : indices_) {
    const auto value = static_cast<float>(index.of(interval.values));
    const size_t kept = values_in(block, index.code).add(value) ? 1 : 0;
    values_in(news, index.code).merge(std::span(&value, kept), std::isnan(value) ? 0 : 1);
  }
  return ended;
}

std::optional<ShortTimeBlock> ShortTimeCollector::finish() {
  news_.reset();
  return std::exchange(block_, std::nullopt);
}

}  // namespace sagitta
