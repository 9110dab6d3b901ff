// The most recent sample blocks, from which waveforms are cut.
#pragma once

#include <optional>
#include <vector>

#include "host/measure/events/waveform.hpp"
#include "host/settings/setup.hpp"

namespace sagitta {

class SampleBuffer {
 public:
  explicit SampleBuffer(const Setup& setup);

  void add(const abi::WaveformRecord& record);

  // The channels of the frame that holds this time. Null if it is missing, lost or overwritten.
  const int32_t* frame_at(Utc time) const;

  // Whether the stream of samples has come to this time, with or without gaps.
  bool reaches(Utc time) const { return number_at(time) < end_; }

  // Whether the samples for a waveform with this trigger, and for a dip's labels, have all arrived.
  bool reaches_past(Utc trigger) const;

  // Cuts a waveform of the configured length, starting the pre-trigger time before `trigger`. Near
  // the start or the end of the signal it slides to keep its length. Empty if the trigger's samples
  // were lost.
  std::optional<Waveform> cut(Utc trigger) const;

 private:
  struct Slot {
    int64_t number = -1;
    abi::SampleBlock block;
  };

  int64_t number_at(Utc time) const;
  int64_t first_number(Utc trigger) const;
  // Null if the block is missing, lost or overwritten.
  const abi::SampleBlock* find(int64_t number) const;
  Waveform::Channel cut_channel(uint32_t lane, int64_t first, int64_t end) const;

  const Setup& setup_;
  int64_t length_;  // Blocks in a waveform
  std::vector<Slot> slots_;
  int64_t end_ = 0;  // Blocks count from the fabric's start
};

}  // namespace sagitta
