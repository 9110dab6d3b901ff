#include "host/fabric/native/native_fabric.hpp"

#include <atomic>
#include <cstring>
#include <optional>

#include "hls/native/kernel_chain.hpp"
#include "host/fabric/native/batch_thread.hpp"
#include "host/fabric/native/debouncer.hpp"
#include "host/fabric/native/flushed_source.hpp"
#include "host/fabric/stamps.hpp"

namespace sagitta::native {
namespace {

// A batch is 8 ms of signal, so that the streams between the kernels stay in the first two cache
// levels.
constexpr int kBatchBlocks = 32;

// The host may be working through as many again. With the 0.3 s by which it trails for the order
// of the records, that is 1.3 s, and the waveform ring holds 2.1 s.
constexpr int kBatchesAhead = 60;

constexpr uint32_t kWordBytes = sizeof(uint32_t);
constexpr uint32_t kRegisterWords = (abi::kSettingsOffset + sizeof(abi::Settings)) / kWordBytes;

const abi::Register* register_at(uint32_t offset) {
  for (const abi::Register& candidate : abi::kRegisters) {
    const uint32_t distance = offset - candidate.first;
    if (distance < candidate.count * candidate.stride && distance % candidate.stride == 0) {
      return &candidate;
    }
  }
  return nullptr;
}

class NativeFabric final : public Fabric {
 public:
  NativeFabric(SignalSource& source, InstructionSet instructions)
      : source_(source), instructions_(instructions) {
    word(abi::kRegId) = abi::kMagic;
    word(abi::kRegAbiVersion) = abi::kVersion;
    for (uint32_t ring = 0; ring < abi::kRings; ++ring) {
      const abi::RingLayout& layout = abi::kRingLayouts[ring];
      word(abi::kRegRingSlots, ring) = layout.slots;
      rings_.at(ring).memory =
          std::make_unique_for_overwrite<std::byte[]>(size_t{layout.slots} * layout.record_bytes);
    }
  }

  uint32_t read(uint32_t offset) override {
    return offset % kWordBytes == 0 && offset / kWordBytes < kRegisterWords
               ? words_.at(offset / kWordBytes).load()
               : 0;
  }

  void write(uint32_t offset, uint32_t value) override {
    const abi::Register* target = register_at(offset);
    const abi::Access when = chain_ ? abi::Access::kRun : abi::Access::kSetup;
    if (target == nullptr || (target->access != abi::Access::kRw && target->access != when)) {
      return;
    }
    words_.at(offset / kWordBytes) = value & target->mask;
    const bool run = (word(abi::kRegControl) & abi::kControlRun) != 0;
    if (run != (chain_ != nullptr)) {
      run ? start() : stop();
    }
  }

  const std::byte* ring_memory(uint32_t ring) const override {
    return rings_.at(ring).memory.get();
  }

  bool wait() override {
    if (!chain_) {
      return false;
    }
    if (may_work_ahead_ && !thread_) {
      thread_.emplace([this] { return run_batch(); }, kBatchesAhead);
    }
    return thread_ ? thread_->wait() : run_batch();
  }

  void allow_working_ahead() override { may_work_ahead_ = true; }

 private:
  bool read_block() {
    abi::SampleBlock& block = kernels::room_for_block(chain_->raw);
    if (!source_.read(block)) {
      return false;
    }
    set_time(block, time_);
    time_ += kBlockPeriod;
    block.inputs = debouncer_.field_for(block.inputs);
    kernels::send_made(chain_->raw, block);
    return true;
  }

  bool run_batch() {
    int blocks = 0;
    while (blocks < kBatchBlocks && read_block()) {
      ++blocks;
    }
    instructions_.run(*chain_, settings_);
    for (uint32_t ring = 0; ring < abi::kRings; ++ring) {
      deliver(ring);
    }
    chain_->discard_read();
    return blocks == kBatchBlocks;
  }

  struct Ring {
    std::unique_ptr<std::byte[]> memory;  // Not cleared, so that unused slots cost no pages
    uint32_t slot = 0;
  };

  std::atomic<uint32_t>& word(const abi::Register& which, uint32_t index = 0) {
    return words_.at(which.offset(index) / kWordBytes);
  }

  void start() {
    std::array<uint32_t, kernels::kWordsIn<abi::Settings>> settings{};
    std::copy(words_.end() - settings.size(), words_.end(), settings.begin());
    std::memcpy(&settings_, settings.data(), sizeof settings_);
    time_ = time_of(
        abi::RecordHeader{0, 0, word(abi::kRegStartSeconds), word(abi::kRegStartNanoseconds)});
    debouncer_ = Debouncer(word(abi::kRegInputDebounce));
    chain_ = std::make_unique<KernelChain>();
    word(abi::kRegStatus) = abi::kStatusRunning;
  }

  void stop() {
    thread_.reset();
    chain_.reset();
    word(abi::kRegStatus) = 0;
    for (uint32_t ring = 0; ring < abi::kRings; ++ring) {
      word(abi::kRegRingProduced, ring) = 0;
      word(abi::kRegRingConsumed, ring) = 0;
      word(abi::kRegRingDropped, ring) = 0;
      rings_.at(ring).slot = 0;
    }
  }

  void deliver(uint32_t index) {
    const abi::RingLayout& layout = abi::kRingLayouts[index];
    const uint32_t slots = std::min(word(abi::kRegRingSlots, index).load(), layout.slots);
    const size_t words = layout.record_bytes / kWordBytes;
    Ring& ring = rings_.at(index);
    for (kernels::Stream& records = chain_->records.at(index); records.size() >= words;) {
      if (word(abi::kRegRingProduced, index) - word(abi::kRegRingConsumed, index) >= slots) {
        records.read_in_place(words);
        ++word(abi::kRegRingDropped, index);
      } else {
        records.read_bulk(&ring.memory[size_t{ring.slot} * layout.record_bytes], words);
        ring.slot = (ring.slot + 1) % slots;
        ++word(abi::kRegRingProduced, index);
      }
    }
  }

  FlushedSource source_;
  InstructionSet instructions_;
  std::array<std::atomic<uint32_t>, kRegisterWords> words_{};
  std::array<Ring, abi::kRings> rings_;
  std::unique_ptr<KernelChain> chain_;  // Null while the fabric is stopped
  abi::Settings settings_{};
  Utc time_;
  Debouncer debouncer_{0};
  bool may_work_ahead_ = false;
  std::optional<BatchThread> thread_;  // The last member, so that it ends first
};

}  // namespace

std::unique_ptr<Fabric> make_native_fabric(SignalSource& source, InstructionSet instructions) {
  return std::make_unique<NativeFabric>(source, instructions);
}

}  // namespace sagitta::native
