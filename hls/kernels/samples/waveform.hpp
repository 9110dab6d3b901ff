// Packs calibrated blocks into waveform records.
#pragma once

#include "hls/kernels/messages.hpp"

namespace sagitta::kernels {

class WaveformPacker {
 public:
  void step(Stream& samples, Stream& records) {
    const abi::SampleBlock& block = receive_block(samples);
    if (blocks_ % abi::kWaveformBlocks == 0) {
      send(records, abi::RecordHeader{sequence_++, blocks_, block.seconds, block.nanoseconds});
    }
    send(records, block);
    ++blocks_;
  }

 private:
  uint32_t blocks_ = 0;
  uint32_t sequence_ = 0;
};

}  // namespace sagitta::kernels
