#include "sim/cosim/rtl_model.hpp"

#include <verilated.h>

#include <stdexcept>

namespace sagitta::sim {
namespace {

constexpr uint8_t kOkay = 0;
constexpr uint8_t kDecodeError = 3;
constexpr uint32_t kRegisterBytes = 4096;

// The Zynq's interconnect asks for 16 clocks of reset, and is slower to wake than the fabric.
constexpr int kResetClocks = 16;

void require(bool holds, const char* rule) {
  if (!holds) {
    throw std::logic_error(std::string("the RTL broke a rule: ") + rule);
  }
}

}  // namespace

RtlModel::RtlModel(BurstHandler on_burst)
    : on_burst_(std::move(on_burst)), context_(std::make_unique<VerilatedContext>()) {
  constexpr int kRandomContents = 2;
  context_->threads(1);
  context_->randReset(kRandomContents);
  context_->randSeed(1);
  context_->fatalOnError(false);
}

RtlModel::~RtlModel() {
  Verilated::threadContextp(Verilated::defaultContextp());
}

void RtlModel::make_current() const {
  Verilated::threadContextp(context_.get());
}

void RtlModel::power_up(const AxiPins& pins, uint8_t& reset_n) {
  axi_ = std::make_unique<AxiPins>(pins);
  reset_n_ = &reset_n;
  context_->assertOn(false);  // Until the first reset, the flip-flops hold anything
  reset();
  context_->assertOn(true);
}

// The interconnect does not reset before the fabric does, so its outputs stay as they are for the
// first clocks.
void RtlModel::reset() {
  AxiPins& pins = *axi_;
  make_current();
  *reset_n_ = 0;
  pins.m_awready = pins.m_wready = 0;
  for (int clock = 0; clock < 2 * kResetClocks; ++clock, ++clocks_) {
    if (clock == kResetClocks / 2) {
      pins.s_awvalid = pins.s_wvalid = pins.s_arvalid = pins.s_bready = pins.s_rready = 0;
      pins.m_bvalid = 0;
    }
    *reset_n_ = clock < kResetClocks ? 0 : 1;
    cycle();
  }
  burst_.reset();
  burst_words_.clear();
  has_last_word_ = false;
  writes_.clear();
  answer_.reset();
}

// No output depends on an input without a flip-flop between, so the outputs after one rising edge
// are those that the next edge samples.
void RtlModel::tick() {
  make_current();
  serve_memory();
  cycle();
  ++clocks_;
  require(!context_->gotError(), "an assertion failed, as printed above");
}

bool RtlModel::is_ready() {
  return stalls_ == 0 || !std::bernoulli_distribution(stalls_)(random_);
}

void RtlModel::answer_writes() {
  if (!answer_ && !writes_.empty() && writes_.front().due <= clocks_ && is_ready()) {
    answer_ = on_burst_(writes_.front().address, writes_.front().words) ? kOkay : kDecodeError;
    writes_.pop_front();
    last_burst_clock_ = clocks_;
  }
  axi_->m_bvalid = answer_ ? 1 : 0;
  axi_->m_bresp = answer_.value_or(kOkay);
  if (axi_->m_bready != 0) {
    answer_.reset();
  }
}

void RtlModel::serve_memory() {
  AxiPins& pins = *axi_;
  answer_writes();
  pins.m_awready = is_ready() ? 1 : 0;
  if (pins.m_awvalid != 0 && pins.m_awready != 0) {
    require(!burst_, "a second address came before the first burst had ended");
    burst_ = {pins.m_awaddr, pins.m_awlen + size_t{1}};
  }
  pins.m_wready = is_ready() ? 1 : 0;
  if (pins.m_wvalid != 0 && pins.m_wready != 0) {
    require(!has_last_word_, "data came after WLAST");
    burst_words_.push_back(pins.m_wdata);
    has_last_word_ = pins.m_wlast != 0;
  }
  if (burst_ && has_last_word_) {
    require(burst_words_.size() == burst_->words, "WLAST does not match AWLEN");
    writes_.push_back({burst_->address, burst_words_, clocks_ + latency_});
    burst_.reset();
    burst_words_.clear();
    has_last_word_ = false;
  }
}

void RtlModel::await(const uint8_t& signal) {
  constexpr int kPatience = 100;
  for (int clock = 0; signal == 0; ++clock) {
    require(clock < kPatience, "the register port does not answer");
    tick();
  }
}

void RtlModel::take_answer(const uint8_t& valid, uint8_t& ready) {
  constexpr int kLongestStall = 3;
  await(valid);
  for (int clock = 0; clock < kLongestStall && !is_ready(); ++clock) {
    tick();
  }
  ready = 1;
  tick();
  ready = 0;
}

uint32_t RtlModel::read(uint32_t offset) {
  AxiPins& pins = *axi_;
  pins.s_araddr = offset % kRegisterBytes;
  pins.s_arvalid = 1;
  await(pins.s_arready);
  tick();
  pins.s_arvalid = 0;
  await(pins.s_rvalid);
  const uint32_t value = pins.s_rdata;
  take_answer(pins.s_rvalid, pins.s_rready);
  return value;
}

bool RtlModel::write(uint32_t offset, uint32_t value, uint8_t byte_lanes) {
  AxiPins& pins = *axi_;
  pins.s_awaddr = offset % kRegisterBytes;
  pins.s_wdata = value;
  pins.s_wstrb = byte_lanes;
  pins.s_awvalid = pins.s_wvalid = 1;
  await(pins.s_awready);
  require(pins.s_wready != 0, "address and data are taken together");
  tick();
  pins.s_awvalid = pins.s_wvalid = 0;
  await(pins.s_bvalid);
  const bool okay = pins.s_bresp == kOkay;
  take_answer(pins.s_bvalid, pins.s_bready);
  return okay;
}

}  // namespace sagitta::sim
