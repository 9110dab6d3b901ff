// Drives the AXI-Stream ports of a Verilated module, with random stalls on both sides.
#pragma once

#include <verilated.h>

#include <random>
#include <stdexcept>
#include <vector>

// The three signals of a stream.
#define STREAM_PORT(model, name)                                          \
  sagitta::test::StreamPort {                                             \
    &(model).name##_TDATA, &(model).name##_TVALID, &(model).name##_TREADY \
  }

namespace sagitta::test {

using Words = std::vector<uint32_t>;

struct StreamPort {
  uint32_t* data;
  uint8_t* valid;
  uint8_t* ready;
};

struct Transfer {
  StreamPort port;
  Words words;  // To send, or expected
};

inline size_t count_words(const std::vector<Transfer>& transfers) {
  size_t count = 0;
  for (const Transfer& transfer : transfers) {
    count += transfer.words.size();
  }
  return count;
}

struct BenchResult {
  std::vector<Words> outputs;
  uint64_t clocks = 0;
  std::vector<uint64_t> taken_at = {};  // The clock of each word of the first input
};

// A model whose flip-flops and RAMs start with random contents.
template <typename Model>
struct Bench {
  Bench() {
    context.threads(1);
    context.randReset(2);
    context.randSeed(7);
    model = std::make_unique<Model>(&context);
  }

  // Resets the model, and runs until each output has as many words as expected and the inputs are
  // used up, or until nothing has moved for a long time.
  BenchResult run(const std::vector<Transfer>& inputs, const std::vector<Transfer>& outputs,
                  double stalls) {
    constexpr uint64_t kPatience = 3'000'000;
    reset();
    BenchResult result{std::vector<Words>(outputs.size())};
    std::vector<size_t> sent(inputs.size());
    std::vector<bool> offering(inputs.size());
    size_t remaining = count_words(inputs) + count_words(outputs);

    for (uint64_t idle = 0; remaining > 0 && idle < kPatience; ++idle, ++result.clocks) {
      const size_t before = remaining;
      for (size_t index = 0; index < inputs.size(); ++index) {
        const auto& [port, words] = inputs[index];
        offering[index] = offering[index] || (sent[index] < words.size() && !chance(stalls));
        *port.valid = offering[index] ? 1 : 0;
        *port.data = offering[index] ? words[sent[index]] : random();
        if (offering[index] && *port.ready != 0) {
          offering[index] = false;
          ++sent[index];
          result.taken_at.resize(sent[0], result.clocks);
          --remaining;
        }
      }
      for (size_t index = 0; index < outputs.size(); ++index) {
        const auto& [port, words] = outputs[index];
        *port.ready = result.outputs[index].size() < words.size() && !chance(stalls) ? 1 : 0;
        if (*port.valid != 0 && *port.ready != 0) {
          result.outputs[index].push_back(*port.data);
          --remaining;
        }
      }
      tick_holding_outputs(outputs);
      idle = remaining == before ? idle : 0;
    }
    return result;
  }

  VerilatedContext context;
  std::unique_ptr<Model> model;
  std::minstd_rand random{3};

 private:
  bool chance(double probability) {
    return probability > 0 && std::bernoulli_distribution(probability)(random);
  }

  void tick() {
    model->ap_clk = 0;
    model->eval();
    model->ap_clk = 1;
    model->eval();
  }

  void reset() {
    model->ap_rst_n = 0;
    tick();
    model->ap_rst_n = 1;
  }

  void tick_holding_outputs(const std::vector<Transfer>& outputs) {
    waiting_.clear();
    for (const Transfer& output : outputs) {
      if (*output.port.valid != 0 && *output.port.ready == 0) {
        waiting_.emplace_back(output.port, *output.port.data);
      }
    }
    tick();
    for (const auto& [port, data] : waiting_) {
      if (*port.valid == 0 || *port.data != data) {
        throw std::logic_error("a word on offer was withdrawn or changed");
      }
    }
  }

  std::vector<std::pair<StreamPort, uint32_t>> waiting_;
};

}  // namespace sagitta::test
