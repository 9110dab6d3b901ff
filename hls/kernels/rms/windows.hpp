// The 10/12-cycle windows, back to back between crossings of the reference (IEC 61000-4-30, 4.4).
// At the first crossing after each 10 min tick a fresh window starts, while the one in progress
// runs to its full length and stays in the old interval.
#pragma once

#include "hls/kernels/messages.hpp"
#include "hls/kernels/rms/history.hpp"

namespace sagitta::kernels {

class Windows {
 public:
  // Any change of interval counts as a tick, so a step of the clock also restarts the windows.
  void watch_clock(const abi::RecordHeader& now) {
    const uint32_t interval = now.seconds / abi::kIntervalSeconds;
    if (now.block == 0 && !started_) {
      interval_ = interval;
    } else if (interval != next_interval_) {
      tick_ = now.block * kBlockTicks;
    }
    next_interval_ = interval;
  }

  void add(const Crossing& crossing, const abi::RecordHeader& now, const History& history,
           const abi::Settings& settings, Stream& records, Stream& marks) {
    // The window from before the tick is the older one, and comes first.
    for (uint32_t turn = 1; turn <= kSlots; ++turn) {
      Window& window = windows_[(newest_ + turn) % kSlots];
      if (window.crossings_left != 0) {
        window.quality |= crossing.quality;
        if (--window.crossings_left == 0) {
          close(window, crossing.position, now, history, records, marks);
        }
      }
    }

    const uint32_t spare = (newest_ + 1) % kSlots;
    const bool ticked = interval_ != next_interval_ && ticks_between(tick_, crossing.position) >= 0;
    if (ticked && windows_[spare].crossings_left == 0) {
      interval_ = next_interval_;
      newest_ = spare;
    }
    started_ = started_ || crossing.settled != 0;
    if (started_ && windows_[newest_].crossings_left == 0) {
      open(windows_[newest_], crossing, history, settings);
    }
  }

 private:
  static constexpr uint32_t kSlots = 2;

  struct Window {
    int64_t totals[kSums];  // At its start
    Position start;
    uint32_t interval;
    uint32_t quality;
    uint32_t crossings_left;  // 0: not open
    Defects defects;
  };

  void open(Window& window, const Crossing& crossing, const History& history,
            const abi::Settings& settings) const {
    for (uint32_t sum = 0; sum < kSums; ++sum) {
      window.totals[sum] = history.total_at(crossing.position, sum);
    }
    window.start = crossing.position;
    window.interval = interval_;
    window.quality = crossing.quality;
    window.crossings_left = 2 * (settings.window_cycles & abi::kRegWindowCycles.mask);
    window.defects = history.defects_before(crossing.position);
  }

  void close(const Window& window, Position end, const abi::RecordHeader& now,
             const History& history, Stream& records, Stream& marks) {
    WindowMark mark{now, {}};
    mark.header.sequence = sequence_++;
    mark.span.age = ticks_between(window.start, header_position(now));
    mark.span.length = ticks_between(window.start, end);
    mark.span.quality =
        window.quality | quality_between(window.defects, history.defects_up_to(end));
    send_item(marks, mark);

    send(records, mark);
    send(records, window.interval);
    for (uint32_t sum = 0; sum < kSums; ++sum) {
      send(records, sum_between(window.totals[sum], history.total_at(end, sum)));
    }
  }
  static_assert(sizeof(abi::WindowRecord) == sizeof(WindowMark) + 4 + sizeof(Window::totals));

  Window windows_[kSlots] = {};
  uint32_t newest_ = 0;
  uint32_t sequence_ = 0;
  uint32_t interval_ = 0;
  uint32_t next_interval_ = 0;
  Position tick_ = 0;
  bool started_ = false;
};

}  // namespace sagitta::kernels
