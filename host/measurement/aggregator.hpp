// Gathers windows into 10 min intervals on the UTC tick, and flags them (IEC 61000-4-30, 4.5, 4.7).
// An interval is reported only if the instrument ran through all of it.
#pragma once

#include <functional>
#include <map>

#include "host/measurement/interval.hpp"
#include "host/measurement/statistics.hpp"

namespace sagitta {

class Aggregator {
 public:
  using Output = std::function<void(const Interval&)>;

  Aggregator(Utc start, Output output) : start_(start), output_(std::move(output)) {}

  // `window` is null if it has missing frames. An interval closes with the second window after it,
  // by when the events in its last, overlapping window are known.
  void add(uint32_t interval, Utc start, Utc end, const Window* window);

  // Flags the intervals whose windows overlap this time. A lasting cause must be repeated as it
  // goes on.
  void flag(Utc from, Utc to);

  // Reports what is complete, given that the signal ended at `end`.
  void finish(Utc end);

 private:
  struct Open {
    Statistics statistics;
    Utc last_window_end;
  };

  void close_oldest();

  Utc start_;
  Output output_;
  std::map<Utc, Open> open_;    // By start
  std::map<Utc, Utc> flagged_;  // From, to
};

}  // namespace sagitta
