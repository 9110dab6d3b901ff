// Joins samples, block sums and zero crossings into half-cycle and window records. They share one
// kernel because they share the history, which takes 25 block RAMs.
#pragma once

#include "hls/kernels/messages.hpp"
#include "hls/kernels/rms/half_cycle.hpp"
#include "hls/kernels/rms/history.hpp"
#include "hls/kernels/rms/windows.hpp"

namespace sagitta::kernels {

class RmsMeter {
 public:
  void step(Stream& samples, Stream& sums, Stream& crossings, const abi::Settings& settings,
            Stream& half_cycles, Stream& windows, Stream& marks) {
    const BlockStamp stamp = history_.append(samples, sums);
    const abi::RecordHeader now{0, history_.newest_block(), stamp.seconds, stamp.nanoseconds};
    windows_.watch_clock(now);
    Crossing crossing;
    while (receive_item(crossings, crossing)) {
      if (crossing.track == kReferenceTrack) {
        windows_.add(crossing, now, history_, settings, windows, marks);
        continue;
      }
      abi::HalfCycleRecord record{};
      record.header = now;
      if (voltages_[crossing.track].add(crossing, history_, settings, record)) {
        record.header.sequence = half_cycle_sequence_++;
        send(half_cycles, record);
      }
    }
    end_list(marks);
  }

 private:
  History history_;
  HalfCycleRms voltages_[kVoltageTracks];
  Windows windows_;
  uint32_t half_cycle_sequence_ = 0;
};

}  // namespace sagitta::kernels
