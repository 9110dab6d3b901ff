#include "sim/cosim/top_model.hpp"

#include <Vsagitta_top.h>

#include <stdexcept>

namespace sagitta::sim {
namespace {

constexpr uint8_t kOkay = 0;
constexpr uint8_t kDecodeError = 3;
constexpr uint32_t kPageBytes = 4096;

void require(bool holds, const char* rule) {
  if (!holds) {
    throw std::logic_error(std::string("the RTL broke a rule of AXI: ") + rule);
  }
}

std::unique_ptr<VerilatedContext> make_context() {
  constexpr int kRandomContents = 2;
  auto context = std::make_unique<VerilatedContext>();
  context->threads(1);
  context->randReset(kRandomContents);
  context->randSeed(1);
  return context;
}

}  // namespace

TopModel::TopModel(CosimOptions options, BlockFeed feed, BurstHandler on_burst)
    : options_(options),
      feed_(std::move(feed)),
      on_burst_(std::move(on_burst)),
      context_(make_context()),
      top_(std::make_unique<Vsagitta_top>(context_.get())) {
  top_->frame_valid_i = top_->m_axi_bvalid = 0;
  top_->s_axi_awvalid = top_->s_axi_wvalid = top_->s_axi_arvalid = 0;
  top_->s_axi_bready = top_->s_axi_rready = 1;
  top_->m_axi_awready = top_->m_axi_wready = 1;
  top_->rst_ni = 0;
  for (int edge = 0; edge < 8; ++edge) {
    top_->clk_i = edge % 2;
    top_->eval();
  }
  top_->rst_ni = 1;
}

TopModel::~TopModel() {
  top_->final();
}

// No output of the top level depends on an input without a flip-flop between, so the outputs after
// one rising edge are those that the next edge samples.
void TopModel::tick() {
  serve_memory();
  top_->clk_i = 0;
  top_->eval();
  top_->clk_i = 1;
  top_->eval();
  ++clocks_;
}

void TopModel::run(int clocks) {
  for (int clock = 0; clock < clocks; ++clock) {
    offer_frame();
    tick();
    top_->frame_valid_i = 0;
  }
}

void TopModel::offer_frame() {
  const bool is_due =
      options_.real_pace ? running_ && clocks_ >= next_frame_clock_ : top_->frame_ready_o != 0;
  if (!is_due || (!has_frames() && !feed_(block_))) {
    return;
  }
  frame_ %= abi::kBlockFrames;
  auto& pins = top_->frame_samples_i;
  pins = {};
  for (int channel = 0; channel < abi::kChannels; ++channel) {
    const int low = channel * abi::kSampleBits;
    const uint64_t code =
        static_cast<uint32_t>(block_.samples[frame_][channel]) % (1U << abi::kSampleBits);
    pins[low / 32] |= static_cast<uint32_t>(code << (low % 32));
    pins[low / 32 + 1] |= static_cast<uint32_t>(code << (low % 32) >> 32);
  }
  top_->frame_missing_i = (block_.quality & abi::kQualityMissing) != 0 ? 1 : 0;
  top_->inputs_i = static_cast<uint16_t>(block_.inputs);
  top_->frame_valid_i = 1;
  next_frame_clock_ = clocks_ + abi::kFrameClocks;
  ++frame_;
}

void TopModel::serve_memory() {
  const auto is_ready = [this] {
    return options_.memory_stalls == 0 ||
           !std::bernoulli_distribution(options_.memory_stalls)(random_);
  };
  top_->m_axi_bvalid = answering_ ? 1 : 0;
  top_->m_axi_bresp = answer_;
  answering_ = answering_ && top_->m_axi_bready == 0;

  top_->m_axi_awready = is_ready() ? 1 : 0;
  if (top_->m_axi_awvalid != 0 && top_->m_axi_awready != 0) {
    require(!burst_, "a second address came before the first burst had ended");
    burst_ = {top_->m_axi_awaddr, top_->m_axi_awlen + size_t{1}};
    require(burst_->address % kPageBytes + 4 * burst_->words <= kPageBytes,
            "a burst crosses a 4 KiB page");
  }
  top_->m_axi_wready = is_ready() ? 1 : 0;
  if (top_->m_axi_wvalid != 0 && top_->m_axi_wready != 0) {
    require(!has_last_word_, "data came after WLAST");
    burst_words_.push_back(top_->m_axi_wdata);
    has_last_word_ = top_->m_axi_wlast != 0;
  }
  if (burst_ && has_last_word_ && is_ready()) {
    require(burst_words_.size() == burst_->words, "WLAST does not match AWLEN");
    answer_ = on_burst_(burst_->address, burst_words_) ? kOkay : kDecodeError;
    answering_ = true;
    burst_.reset();
    burst_words_.clear();
    has_last_word_ = false;
    last_burst_clock_ = clocks_;
  }
}

void TopModel::await(const uint8_t& signal) {
  constexpr int kPatience = 100;
  for (int clock = 0; signal == 0; ++clock) {
    require(clock < kPatience, "the register port does not answer");
    tick();
  }
}

uint32_t TopModel::read(uint32_t offset) {
  top_->s_axi_araddr = offset % kPageBytes;
  top_->s_axi_arvalid = 1;
  await(top_->s_axi_arready);
  tick();
  top_->s_axi_arvalid = 0;
  await(top_->s_axi_rvalid);
  const uint32_t value = top_->s_axi_rdata;
  tick();
  return value;
}

bool TopModel::write(uint32_t offset, uint32_t value, uint8_t byte_lanes) {
  top_->s_axi_awaddr = offset % kPageBytes;
  top_->s_axi_wdata = value;
  top_->s_axi_wstrb = byte_lanes;
  top_->s_axi_awvalid = top_->s_axi_wvalid = 1;
  await(top_->s_axi_awready);
  require(top_->s_axi_wready != 0, "address and data are taken together");
  tick();
  top_->s_axi_awvalid = top_->s_axi_wvalid = 0;
  await(top_->s_axi_bvalid);
  const bool okay = top_->s_axi_bresp == kOkay;
  tick();
  if (okay && offset == abi::kRegControl.offset()) {
    running_ = (value & abi::kControlRun) != 0;
  }
  return okay;
}

}  // namespace sagitta::sim
