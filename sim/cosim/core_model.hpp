// sagitta_core, fed with whole frames.
#pragma once

#include "driver/abi.hpp"
#include "sim/cosim/rtl_model.hpp"

class Vsagitta_core;  // NOLINT(readability-identifier-naming): named by Verilator

namespace sagitta::sim {

struct CosimOptions {
  // At the real pace a frame comes every 1600 clocks, as a converter sends them. Otherwise each
  // frame comes as soon as the fabric can take it, which leaves out the clocks in which nothing
  // would happen.
  bool real_pace = false;
  // The chance that memory is not ready in a given clock.
  double memory_stalls = 0;
  // Clocks until it answers a burst.
  uint64_t memory_latency = 0;
};

class CoreModel final : public RtlModel {
 public:
  // Fetches the next block, if there is one yet.
  using BlockFeed = std::function<bool(abi::SampleBlock& block)>;

  CoreModel(CosimOptions options, BlockFeed feed, BurstHandler on_burst);
  ~CoreModel() override;

  // Runs for so many clocks. Frames are fed only during this call, and only while the fabric runs.
  void run(int clocks);

  bool has_frames() const { return frame_ < abi::kBlockFrames; }

 private:
  void cycle() override;
  void offer_frame();

  bool real_pace_;
  BlockFeed feed_;
  std::unique_ptr<Vsagitta_core> core_;
  abi::SampleBlock block_{};
  int frame_ = abi::kBlockFrames;
  uint64_t next_frame_clock_ = 0;
  bool started_ = false;
};

}  // namespace sagitta::sim
