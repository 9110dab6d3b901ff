#include "tests/soak/repeating_fabric.hpp"

#include <algorithm>
#include <cstring>
#include <vector>

#include "host/fabric/native/native_fabric.hpp"
#include "host/fabric/stamps.hpp"

namespace sagitta::test {
namespace {

using namespace std::chrono_literals;

// Each ring holds one lap: a whole number of its records in a whole number of blocks and, where the
// phase matters, of cycles. So the record that a slot held before is the one that is due.
struct Lap {
  uint32_t blocks;
  uint32_t records;
};

constexpr uint32_t kBlocksIn16Cycles = 16 * 20ms / kBlockPeriod;

constexpr std::array<Lap, abi::kRings> kLaps = [] {
  std::array<Lap, abi::kRings> laps{};
  laps[abi::kRingWaveform] = {4 * kBlocksIn16Cycles, 4 * kBlocksIn16Cycles / abi::kWaveformBlocks};
  laps[abi::kRingHalfCycle] = {4 * kBlocksIn16Cycles, 128 * abi::kVoltages};
  laps[abi::kRingWindow] = laps[abi::kRingSpectrum] = {5 * kBlocksIn16Cycles, 8};
  laps[abi::kRingFlicker] = {160 * abi::kFlickerBlocks, 160};
  return laps;
}();

// After a pause of 25.6 s, every kernel is where it would have been.
constexpr uint32_t kPauseBlocks = 80 * kBlocksIn16Cycles;
constexpr uint32_t kStepsInPause = 125;

// For the flickermeter to forget a dip, and then fill a lap.
constexpr Duration kSettling = 20s;

class RepeatingFabric final : public Fabric {
 public:
  explicit RepeatingFabric(SteadyGrid& grid)
      : grid_(grid), native_(native::make_native_fabric(grid)) {
    for (uint32_t ring = 0; ring < abi::kRings; ++ring) {
      memory_.at(ring).resize(size_t{kLaps.at(ring).records} * record_bytes(ring));
      native_->write(abi::kRegRingSlots.offset(ring), kernels_slots(ring));
    }
  }

  uint32_t read(uint32_t offset) override {
    for (uint32_t ring = 0; ring < abi::kRings; ++ring) {
      if (offset == abi::kRegRingProduced.offset(ring)) {
        return static_cast<uint32_t>(run_.produced.at(ring));
      }
      if (offset == abi::kRegRingSlots.offset(ring)) {
        return kLaps.at(ring).records;
      }
    }
    return native_->read(offset);
  }

  void write(uint32_t offset, uint32_t value) override {
    for (uint32_t ring = 0; ring < abi::kRings; ++ring) {
      if (offset == abi::kRegRingConsumed.offset(ring)) {
        run_.consumed.at(ring) = value;
        return;
      }
    }
    if (offset == abi::kRegControl.offset()) {
      run_ = {};
    }
    native_->write(offset, value);
  }

  const std::byte* ring_memory(uint32_t ring) const override { return memory_.at(ring).data(); }

  bool wait() override {
    const Utc now = grid_.time();
    if (!run_.first_tick) {
      run_.first_tick = floor_to(now, kIntervalPeriod) + kIntervalPeriod;
    }
    // Only the first tick moves the windows; the later ones find them in place.
    const bool may_pause = now > *run_.first_tick + kSettling &&
                           grid_.is_quiet(now - kSettling, now + kPauseBlocks * kBlockPeriod + 1s);
    if (run_.step > 0 || may_pause) {
      repeat_records();
    } else {
      run_kernels();
    }
    return true;
  }

 private:
  struct Run {
    std::array<uint64_t, abi::kRings> produced{};
    std::array<uint32_t, abi::kRings> consumed{};
    std::array<uint64_t, abi::kRings> taken{};  // From the kernels
    uint64_t paused_blocks = 0;
    uint32_t step = 0;
    std::optional<Utc> first_tick;
  };

  static size_t record_bytes(uint32_t ring) { return abi::kRingLayouts[ring].record_bytes; }

  // The kernels' own rings are emptied after every 8 ms of signal. At their whole length the
  // process would hold each ring twice, which no instrument does.
  static uint32_t kernels_slots(uint32_t ring) {
    return std::max(2U, abi::kRingLayouts[ring].slots / 32);
  }

  void run_kernels() {
    native_->wait();
    for (uint32_t ring = 0; ring < abi::kRings; ++ring) {
      const uint32_t produced = native_->read(abi::kRegRingProduced.offset(ring));
      for (uint64_t& taken = run_.taken.at(ring); static_cast<uint32_t>(taken) != produced;
           ++taken) {
        const size_t place = taken % kernels_slots(ring) * record_bytes(ring);
        std::memcpy(next_slot(ring), native_->ring_memory(ring) + place, record_bytes(ring));
        produce(ring, run_.paused_blocks);
      }
      native_->write(abi::kRegRingConsumed.offset(ring), produced);
    }
  }

  void repeat_records() {
    for (uint32_t ring = 0; ring < abi::kRings; ++ring) {
      const Lap& lap = kLaps.at(ring);
      const auto due_by = [&lap](uint64_t step) {
        return step * kPauseBlocks / kStepsInPause * lap.records / lap.blocks;
      };
      for (uint64_t record = due_by(run_.step); record < due_by(run_.step + 1); ++record) {
        produce(ring, lap.blocks);
      }
    }
    grid_.skip(kPauseBlocks / kStepsInPause);
    run_.paused_blocks += kPauseBlocks / kStepsInPause;
    run_.step = (run_.step + 1) % kStepsInPause;
  }

  std::byte* next_slot(uint32_t ring) {
    const uint32_t slots = kLaps.at(ring).records;
    if (static_cast<uint32_t>(run_.produced.at(ring)) - run_.consumed.at(ring) == slots) {
      throw std::logic_error("the host is a whole lap behind");
    }
    return &memory_.at(ring).at(run_.produced.at(ring) % slots * record_bytes(ring));
  }

  // Makes the record in the next slot so many blocks younger, and passes it on.
  void produce(uint32_t ring, uint64_t blocks) {
    std::byte* slot = next_slot(ring);
    const auto delay = [blocks](auto& stamped) {
      set_time(stamped, time_of(stamped) + static_cast<int64_t>(blocks) * kBlockPeriod);
    };
    auto& header = *reinterpret_cast<abi::RecordHeader*>(slot);
    header.sequence = static_cast<uint32_t>(run_.produced.at(ring)++);
    header.block += static_cast<uint32_t>(blocks);
    delay(header);
    if (ring == abi::kRingWaveform) {
      for (abi::SampleBlock& block : reinterpret_cast<abi::WaveformRecord*>(slot)->blocks) {
        delay(block);
      }
    } else if (ring == abi::kRingWindow && blocks > 0) {
      auto& window = *reinterpret_cast<abi::WindowRecord*>(slot);
      window.interval = span_start(window).time_since_epoch() / kIntervalPeriod;
    }
  }

  SteadyGrid& grid_;
  std::unique_ptr<Fabric> native_;
  std::array<std::vector<std::byte>, abi::kRings> memory_;
  Run run_;
};

}  // namespace

std::unique_ptr<Fabric> make_repeating_fabric(SteadyGrid& grid) {
  return std::make_unique<RepeatingFabric>(grid);
}

}  // namespace sagitta::test
