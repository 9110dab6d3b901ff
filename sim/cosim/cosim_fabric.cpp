#include "sim/cosim/cosim_fabric.hpp"

#include <cstdlib>

#include "sim/cosim/modules.hpp"

// The SystemC library refers to this from its own main(), which is not the one that runs.
int sc_main(int /*argc*/, char* /*argv*/[]) {
  return EXIT_FAILURE;
}

namespace sagitta::sim {
namespace {

constexpr uint32_t kMemoryBase = 0x1000'0000;
constexpr uint32_t kPageBytes = 4096;
constexpr uint64_t kClocksPerWait = 200'000;

// This exceeds the longest time without DMA, which is that of the rms kernel's start or of a burst
// of its work.
constexpr uint64_t kQuietClocks = 1'000'000;

// The address of a ring; for kRings, the end of the last one.
constexpr uint32_t ring_base(uint32_t ring) {
  uint32_t address = kMemoryBase;
  for (uint32_t earlier = 0; earlier < ring; ++earlier) {
    const abi::RingLayout& layout = abi::kRingLayouts[earlier];
    address += (layout.slots * layout.record_bytes + kPageBytes - 1) / kPageBytes * kPageBytes;
  }
  return address;
}

// The platform also stands for the processor, whose socket reaches the registers.
class Platform final : public sc_core::sc_module, public Fabric {
 public:
  Platform(const sc_core::sc_module_name& name, SignalSource& source, CosimOptions options)
      : sc_module(name), converter_("converter", source), fabric_("fabric", options) {
    converter_.blocks(blocks_);
    fabric_.blocks(blocks_);
    fabric_.dma.bind(memory_.socket);
    processor_.bind(fabric_.registers);
  }

  uint32_t read(uint32_t offset) override { return access(tlm::TLM_READ_COMMAND, offset, 0); }
  void write(uint32_t offset, uint32_t value) override {
    access(tlm::TLM_WRITE_COMMAND, offset, value);
  }
  const std::byte* ring_memory(uint32_t ring) const override { return memory_.at(ring_base(ring)); }

  bool wait() override {
    sc_core::sc_start(clock_periods(kClocksPerWait));
    converter_.rethrow_failure();
    fabric_.rethrow_failure();
    const CoreModel& model = fabric_.model();
    const bool has_input = !converter_.ended() || blocks_.num_available() > 0 || model.has_frames();
    return has_input || model.clocks() - model.last_burst_clock() < kQuietClocks;
  }

 private:
  uint32_t access(tlm::tlm_command command, uint32_t offset, uint32_t word) {
    if (!transport(processor_, command, offset, {&word, 1})) {
      throw std::runtime_error("the fabric refused an access to a register");
    }
    return word;
  }

  Converter converter_;
  sc_core::sc_fifo<std::shared_ptr<abi::SampleBlock>> blocks_{"blocks", 4};
  FabricModule fabric_;
  Memory memory_{"memory", kMemoryBase, ring_base(abi::kRings) - kMemoryBase};
  tlm_utils::simple_initiator_socket<Platform> processor_{"processor"};
};

}  // namespace

std::unique_ptr<Fabric> make_cosim_fabric(SignalSource& source, CosimOptions options) {
  // SystemC's default resolution of a picosecond would overflow after 213 days.
  sc_core::sc_set_time_resolution(1, sc_core::SC_NS);
  auto platform = std::make_unique<Platform>("platform", source, options);
  sc_core::sc_start(sc_core::SC_ZERO_TIME);
  for (uint32_t ring = 0; ring < abi::kRings; ++ring) {
    platform->write(abi::kRegRingBase.offset(ring), ring_base(ring));
    platform->write(abi::kRegRingSlots.offset(ring), abi::kRingLayouts[ring].slots);
  }
  return platform;
}

}  // namespace sagitta::sim
