// The single points' states, and the time-tagged changes that centres have yet to acknowledge. Any
// thread may use it, and no call takes long.
#pragma once

#include <deque>
#include <map>
#include <mutex>

#include "host/measure/events/event.hpp"
#include "host/outputs/iec104/asdu.hpp"

namespace sagitta::iec104 {

class Journal {
 public:
  static constexpr size_t kMostKept = 10'000;

  // The first entry says that the station has started.
  Journal();

  // A point's first state is no change, unless it is on.
  void set(uint32_t address, bool is_on, Utc time);
  void add(const Event& event);

  // For a new run, whose detectors know nothing of the events that were open.
  void end_open_events(Utc time);

  std::optional<bool> state_of(uint32_t address) const;

  // Entries have rising numbers. This gives the first that is kept from `number` on.
  std::optional<std::pair<uint64_t, Asdu>> entry_from(uint64_t number) const;
  uint64_t first_unacknowledged() const;
  void acknowledge(uint64_t number);

  struct Counts {
    uint64_t waiting;
    uint64_t lost;
  };
  Counts counts() const;

  // While the port is closed, nobody waits for changes.
  void forget_waiting();

 private:
  void change(uint32_t address, bool is_on, Utc time);
  void enter(Asdu unit);

  mutable std::mutex mutex_;
  std::map<uint32_t, bool> states_;
  std::map<std::string, uint32_t> open_events_;  // Their points, by their ids
  std::deque<Asdu> entries_;
  uint64_t first_number_ = 0;
  uint64_t first_unacknowledged_ = 0;
  uint64_t lost_ = 0;
};

}  // namespace sagitta::iec104
