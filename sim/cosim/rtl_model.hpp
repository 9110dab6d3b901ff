// Verilated RTL between a processor and memory, advanced a clock at a time. Flip-flops and RAMs
// start with random contents. A failed assertion of rtl/checks throws.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <random>
#include <span>
#include <vector>

class VerilatedContext;

namespace sagitta::sim {

// The ports that sagitta_core and sagitta_top share.
struct AxiPins {
  uint16_t &s_awaddr, &s_araddr;
  uint32_t &s_wdata, &s_rdata, &m_awaddr, &m_wdata;
  uint8_t &s_awvalid, &s_awready, &s_wstrb, &s_wvalid, &s_wready, &s_bresp, &s_bvalid, &s_bready;
  uint8_t &s_arvalid, &s_arready, &s_rvalid, &s_rready;
  uint8_t &m_awlen, &m_awvalid, &m_awready, &m_wlast, &m_wvalid, &m_wready;
  uint8_t &m_bresp, &m_bvalid, &m_bready;

  template <typename Top>
  static AxiPins of(Top& t) {
    return {t.s_axi_awaddr,  t.s_axi_araddr,  t.s_axi_wdata,   t.s_axi_rdata,  t.m_axi_awaddr,
            t.m_axi_wdata,   t.s_axi_awvalid, t.s_axi_awready, t.s_axi_wstrb,  t.s_axi_wvalid,
            t.s_axi_wready,  t.s_axi_bresp,   t.s_axi_bvalid,  t.s_axi_bready, t.s_axi_arvalid,
            t.s_axi_arready, t.s_axi_rvalid,  t.s_axi_rready,  t.m_axi_awlen,  t.m_axi_awvalid,
            t.m_axi_awready, t.m_axi_wlast,   t.m_axi_wvalid,  t.m_axi_wready, t.m_axi_bresp,
            t.m_axi_bvalid,  t.m_axi_bready};
  }
};

class RtlModel {
 public:
  // A handler stores a burst, or returns false if the address is bad.
  using BurstHandler = std::function<bool(uint32_t address, std::span<const uint32_t> words)>;

  RtlModel(const RtlModel&) = delete;
  RtlModel& operator=(const RtlModel&) = delete;
  virtual ~RtlModel();

  // AXI-Lite transactions, which take a few clocks. `write` returns whether the answer was OKAY.
  uint32_t read(uint32_t offset);
  bool write(uint32_t offset, uint32_t value, uint8_t byte_lanes = 0xf);

  // Resets the RTL and the buses, whatever they are doing.
  void reset();

  // The chance that memory, or the processor awaiting an answer, is not ready in a given clock.
  void set_stalls(double chance) { stalls_ = chance; }

  // Clocks from the end of a burst until memory stores and answers it.
  void set_latency(uint64_t clocks) { latency_ = clocks; }

  uint64_t clocks() const { return clocks_; }
  uint64_t last_burst_clock() const { return last_burst_clock_; }
  bool is_in_a_burst() const { return !burst_words_.empty(); }
  AxiPins& axi() { return *axi_; }
  void tick();

 protected:
  explicit RtlModel(BurstHandler on_burst);

  VerilatedContext* context() const { return context_.get(); }

  // A derived class calls this last in its constructor.
  void power_up(const AxiPins& pins, uint8_t& reset_n);

  // Makes this model's context the thread's own, since Verilator reports failed assertions to that
  // context and takes a dying model out of it. A derived class calls this first in its destructor.
  void make_current() const;

  // Lowers and raises the clock.
  virtual void cycle() = 0;

 private:
  struct Burst {
    uint32_t address;
    size_t words;
  };

  struct Write {
    uint32_t address;
    std::vector<uint32_t> words;
    uint64_t due;
  };

  bool is_ready();
  void answer_writes();
  void serve_memory();
  void await(const uint8_t& signal);
  void take_answer(const uint8_t& valid, uint8_t& ready);

  BurstHandler on_burst_;
  std::unique_ptr<VerilatedContext> context_;
  std::unique_ptr<AxiPins> axi_;
  uint8_t* reset_n_ = nullptr;
  double stalls_ = 0;
  uint64_t latency_ = 0;
  std::minstd_rand random_;
  uint64_t clocks_ = 0;
  uint64_t last_burst_clock_ = 0;

  std::optional<Burst> burst_;
  std::vector<uint32_t> burst_words_;
  bool has_last_word_ = false;
  std::deque<Write> writes_;
  std::optional<uint8_t> answer_;
};

}  // namespace sagitta::sim
