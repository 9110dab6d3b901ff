// The whole fabric at its pins, with memory, as a Fabric.
#pragma once

#include <cstring>

#include "sim/board/board_model.hpp"
#include "tests/support/recorded_fabric.hpp"

namespace sagitta::test {

class Board final : public Fabric {
 public:
  static constexpr uint32_t kRingBytes = 8 << 20;

  explicit Board(const std::string& scenario)
      : setup(play(scenario).setup),
        model([scenario] { return play(scenario).source; }, std::bind_front(&Board::store, this)) {
    give_rings();
  }

  void give_rings() {
    for (uint32_t ring = 0; ring < abi::kRings; ++ring) {
      write(abi::kRegRingBase.offset(ring), ring * kRingBytes);
      write(abi::kRegRingSlots.offset(ring), abi::kRingLayouts[ring].slots);
    }
  }

  uint32_t read(uint32_t offset) override { return model.read(offset); }
  uint32_t read(const abi::Register& which, uint32_t index = 0) {
    return read(which.offset(index));
  }
  void write(uint32_t offset, uint32_t value) override { model.write(offset, value); }
  const std::byte* ring_memory(uint32_t ring) const override { return &memory[ring * kRingBytes]; }
  bool wait() override {
    run_frames(abi::kBlockFrames);
    return true;
  }

  void run_frames(int64_t frames) { model.run(frames * abi::kFrameClocks); }

  // Late enough for the converter to be set up after a reset.
  void start() {
    write(abi::kRegStartFrame.offset(), (read(abi::kRegClock) >> abi::kPhaseBits) + 30);
    start_fabric(*this, setup);
  }

  void run_until_produced(uint32_t ring, uint32_t count) {
    for (int waits = 0; read(abi::kRegRingProduced, ring) < count; ++waits) {
      if (waits == 4000) {
        throw std::runtime_error("the records do not come");
      }
      wait();
    }
  }

  void run_into_a_burst() {
    for (int clock = 0; !model.is_in_a_burst(); ++clock) {
      if (clock == 1'000'000) {
        throw std::runtime_error("no burst comes");
      }
      model.tick();
    }
  }

  std::vector<abi::SampleBlock> blocks(uint32_t records) {
    run_until_produced(abi::kRingWaveform, records);
    return blocks_of(ring_memory(abi::kRingWaveform), records);
  }

  static std::vector<abi::SampleBlock> blocks_of(const void* ring, uint32_t records) {
    std::vector<abi::SampleBlock> all;
    for (const auto& record : std::span(static_cast<const abi::WaveformRecord*>(ring), records)) {
      all.insert(all.end(), std::begin(record.blocks), std::end(record.blocks));
    }
    return all;
  }

  Setup setup;
  std::vector<std::byte> memory{size_t{abi::kRings} * kRingBytes};
  int bursts = 0;
  sim::BoardModel model;

 private:
  bool store(uint32_t address, std::span<const uint32_t> words) {
    const bool inside = address + words.size_bytes() <= memory.size();
    if (inside) {
      std::memcpy(&memory[address], words.data(), words.size_bytes());
    }
    ++bursts;
    return inside;
  }
};

}  // namespace sagitta::test
