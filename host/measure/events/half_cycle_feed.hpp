// Turns the fabric's half-cycle records into trusted values, in the order of their times.
#pragma once

#include <deque>

#include "host/measure/events/detectors/detector.hpp"

namespace sagitta {

class HalfCycleFeed {
 public:
  // `before` is the time of the value before.
  using Output = std::function<void(HalfCycle value, Utc before)>;

  // A value's phase is the place of its lane in `lanes`. `setup` must outlive the feed.
  HalfCycleFeed(const Setup& setup, const std::vector<uint32_t>& lanes, Output output);

  void add(const abi::HalfCycleRecord& record);

  // Passes on the values that were held back.
  void flush();

  // The median of the last half-cycle windows, which the few around an edge do not move.
  Duration cycle() const { return cycle_; }

 private:
  struct Lane {
    uint32_t lane;
    std::deque<abi::HalfCycleRecord> waiting;
  };

  bool pass_on_earliest(bool more_may_come);
  void pass_on(size_t phase, const abi::HalfCycleRecord& record);
  void follow_cycle(const abi::HalfCycleRecord& record);

  const Setup& setup_;
  Output output_;
  std::vector<Lane> lanes_;
  std::vector<uint32_t> lengths_;
  Duration cycle_;
  bool has_cycle_ = false;
  Utc now_;
};

}  // namespace sagitta
