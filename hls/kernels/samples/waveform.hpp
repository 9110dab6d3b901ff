// Packs calibrated blocks into waveform records.
#pragma once

#include "hls/kernels/messages.hpp"

namespace sagitta::kernels {

class WaveformPacker {
 public:
  void step(Stream& samples, Stream& records) {
    const uint32_t seconds = samples.read();
    const uint32_t nanoseconds = samples.read();
    if (blocks_ % abi::kWaveformBlocks == 0) {
      send(records, abi::RecordHeader{sequence_++, blocks_, seconds, nanoseconds});
    }
    send(records, seconds);
    send(records, nanoseconds);
    forward<kWordsIn<abi::SampleBlock> - 2>(samples, records);
    ++blocks_;
  }

 private:
  uint32_t blocks_ = 0;
  uint32_t sequence_ = 0;
};

}  // namespace sagitta::kernels
