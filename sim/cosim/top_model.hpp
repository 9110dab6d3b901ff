// The Verilated top level with a model on each of its ports, advanced a clock at a time.
// Flip-flops and RAMs start with random contents. A breach of the AXI rules throws.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <random>
#include <span>
#include <vector>

#include "driver/abi.hpp"

class Vsagitta_top;  // NOLINT(readability-identifier-naming): named by Verilator
class VerilatedContext;

namespace sagitta::sim {

struct CosimOptions {
  // A frame every 1600 clocks, as a converter sends them. Otherwise each frame comes as soon as the
  // fabric can take it, which leaves out the clocks in which nothing would happen.
  bool real_pace = false;
  // The chance that memory is not ready in a given clock.
  double memory_stalls = 0;
};

class TopModel {
 public:
  // Stores a burst; false if the address is bad.
  using BurstHandler = std::function<bool(uint32_t address, std::span<const uint32_t> words)>;
  // Fetches the next block, if there is one yet.
  using BlockFeed = std::function<bool(abi::SampleBlock& block)>;

  TopModel(CosimOptions options, BlockFeed feed, BurstHandler on_burst);
  ~TopModel();

  // AXI-Lite transactions, which take a few clocks. `write` returns whether the answer was OKAY.
  uint32_t read(uint32_t offset);
  bool write(uint32_t offset, uint32_t value, uint8_t byte_lanes = 0xf);

  // Frames flow only here, and only while the fabric runs.
  void run(int clocks);

  uint64_t clocks() const { return clocks_; }
  uint64_t last_burst_clock() const { return last_burst_clock_; }
  bool has_frames() const { return frame_ < abi::kBlockFrames; }

 private:
  struct Burst {
    uint32_t address;
    size_t words;
  };

  void tick();
  void offer_frame();
  void serve_memory();
  void await(const uint8_t& signal);

  CosimOptions options_;
  BlockFeed feed_;
  BurstHandler on_burst_;
  std::unique_ptr<VerilatedContext> context_;
  std::unique_ptr<Vsagitta_top> top_;
  std::minstd_rand random_;
  uint64_t clocks_ = 0;
  uint64_t last_burst_clock_ = 0;

  abi::SampleBlock block_{};
  int frame_ = abi::kBlockFrames;
  uint64_t next_frame_clock_ = 0;
  bool running_ = false;

  std::optional<Burst> burst_;
  std::vector<uint32_t> burst_words_;
  bool has_last_word_ = false;
  bool answering_ = false;
  uint8_t answer_ = 0;
};

}  // namespace sagitta::sim
