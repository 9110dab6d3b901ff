// The changes that must reach the reports one by one, however briefly they lasted. The measuring
// thread leaves them here, and so never waits for a client.
#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <variant>

#include "host/outputs/iec61850/model/inputs.hpp"

namespace sagitta::iec61850 {

struct RunStart {
  Utc time;
};

struct InputLevels {
  Utc time;
  uint32_t levels;
};

// A waveform has been stored.
struct RecordMade {
  Utc time;
  int64_t number;
};

class ChangeQueue {
 public:
  using Change = std::variant<RunStart, Interval, Event, InputLevels, RecordMade>;

  // For any thread. Past a limit, the oldest of the same kind is lost.
  void add(Change change);
  void wait_for_a_change(Duration longest);

  // Changes `inputs` step by step, and tells of each step.
  void apply(Inputs& inputs, const std::function<void(Feed)>& tell);

 private:
  std::mutex mutex_;
  std::condition_variable added_;
  std::deque<Change> waiting_;
  std::array<size_t, std::variant_size_v<Change>> counts_{};
};

}  // namespace sagitta::iec61850
