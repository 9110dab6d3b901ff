#include "sim/cosim/core_model.hpp"

#include <Vsagitta_core.h>

namespace sagitta::sim {

CoreModel::CoreModel(CosimOptions options, BlockFeed feed, BurstHandler on_burst)
    : RtlModel(std::move(on_burst)),
      real_pace_(options.real_pace),
      feed_(std::move(feed)),
      core_(std::make_unique<Vsagitta_core>(context())) {
  core_->frame_valid_i = core_->pps_i = core_->converter_fault_i = 0;
  core_->converter_errors_i = 0;
  set_stalls(options.memory_stalls);
  set_latency(options.memory_latency);
  power_up(AxiPins::of(*core_), core_->rst_ni);
}

CoreModel::~CoreModel() {
  make_current();
  core_->final();
}

void CoreModel::cycle() {
  core_->clk_i = 0;
  core_->eval();
  core_->clk_i = 1;
  core_->eval();
}

void CoreModel::run(int clocks) {
  for (int clock = 0; clock < clocks; ++clock) {
    offer_frame();
    tick();
    core_->frame_valid_i = 0;
  }
}

void CoreModel::offer_frame() {
  const bool keeps_pace = real_pace_ && started_;
  const bool is_due = keeps_pace ? clocks() >= next_frame_clock_ : core_->frame_ready_o != 0;
  if (!is_due || (!has_frames() && !feed_(block_))) {
    return;
  }
  frame_ %= abi::kBlockFrames;
  auto& pins = core_->frame_samples_i;
  pins = {};
  for (int channel = 0; channel < abi::kChannels; ++channel) {
    const int low = channel * abi::kSampleBits;
    const uint64_t code =
        static_cast<uint32_t>(block_.samples[frame_][channel]) % (1U << abi::kSampleBits);
    pins[low / 32] |= static_cast<uint32_t>(code << (low % 32));
    pins[low / 32 + 1] |= static_cast<uint32_t>(code << (low % 32) >> 32);
  }
  core_->frame_missing_i = (block_.quality & abi::kQualityMissing) != 0 ? 1 : 0;
  core_->inputs_i = static_cast<uint16_t>(block_.inputs);
  core_->frame_valid_i = 1;
  next_frame_clock_ = clocks() + abi::kFrameClocks;
  started_ = true;
  ++frame_;
}

}  // namespace sagitta::sim
