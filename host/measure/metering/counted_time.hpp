// The spans of time whose energy is in the counters, so that a recording that is served a second
// time is not counted a second time.
#pragma once

#include <map>
#include <vector>

#include "host/base/time.hpp"

namespace sagitta {

class CountedTime {
 public:
  // Beyond this many separate spans, the earliest is forgotten.
  static constexpr size_t kMostSpans = 1024;

  // Returns the parts of the span that had not been counted before.
  std::vector<std::pair<Utc, Utc>> add(Utc from, Utc to);

  // Whether all the time between the two has been counted.
  bool covers(Utc from, Utc to) const;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(spans_);
  }

 private:
  std::map<Utc, Utc> spans_;  // From, to; apart from one another
};

}  // namespace sagitta
