#include "host/measure/metering/counted_time.hpp"

#include <algorithm>

namespace sagitta {

std::vector<std::pair<Utc, Utc>> CountedTime::add(Utc from, Utc to) {
  std::vector<std::pair<Utc, Utc>> fresh;
  auto span = spans_.upper_bound(from);
  if (span != spans_.begin() && std::prev(span)->second >= from) {
    --span;
  }
  Utc reached = from;
  for (; span != spans_.end() && span->first <= to; span = spans_.erase(span)) {
    if (span->first > reached) {
      fresh.emplace_back(reached, span->first);
    }
    from = std::min(from, span->first);
    reached = std::max(reached, span->second);
  }
  if (reached < to) {
    fresh.emplace_back(reached, to);
  }
  if (spans_.size() == kMostSpans) {
    spans_.erase(spans_.begin());
  }
  spans_.emplace(from, std::max(reached, to));
  return fresh;
}

bool CountedTime::covers(Utc from, Utc to) const {
  const auto later = spans_.upper_bound(from);
  return later != spans_.begin() && std::prev(later)->second >= to;
}

}  // namespace sagitta
