#include "tests/support/kernel_benches.hpp"

#include <Vkernel_block_sums.h>
#include <Vkernel_calibrate.h>
#include <Vkernel_decimate.h>
#include <Vkernel_fft.h>
#include <Vkernel_flicker.h>
#include <Vkernel_resample.h>
#include <Vkernel_rms.h>
#include <Vkernel_track.h>
#include <Vkernel_waveform.h>

#include <cstring>

#include "tests/support/stream_bench.hpp"

// A port of the model `m`, with all that a stream of the native chain carried.
#define CARRIES(port, stream)                              \
  Transfer {                                               \
    STREAM_PORT(m, port), contents<uint32_t>(chain.stream) \
  }

namespace sagitta::test {
namespace {

using Chain = native::KernelChain;

struct Ports {
  std::vector<Transfer> inputs;
  std::vector<Transfer> outputs;
};

Ports ports(Vkernel_calibrate& m, const Chain& chain) {
  return {{CARRIES(raw, raw)}, {CARRIES(samples, samples)}};
}

Ports ports(Vkernel_waveform& m, const Chain& chain) {
  return {{CARRIES(samples, samples)}, {CARRIES(records, records[abi::kRingWaveform])}};
}

Ports ports(Vkernel_block_sums& m, const Chain& chain) {
  return {{CARRIES(samples, samples)}, {CARRIES(sums, sums), CARRIES(powers, powers)}};
}

Ports ports(Vkernel_flicker& m, const Chain& chain) {
  return {{CARRIES(powers, powers)}, {CARRIES(records, records[abi::kRingFlicker])}};
}

Ports ports(Vkernel_track& m, const Chain& chain) {
  return {{CARRIES(samples, samples)}, {CARRIES(crossings, crossings)}};
}

Ports ports(Vkernel_rms& m, const Chain& chain) {
  return {{CARRIES(samples, samples), CARRIES(sums, sums), CARRIES(crossings, crossings)},
          {CARRIES(half_cycles, records[abi::kRingHalfCycle]),
           CARRIES(windows, records[abi::kRingWindow]), CARRIES(marks, marks)}};
}

Ports ports(Vkernel_decimate& m, const Chain& chain) {
  return {{CARRIES(samples, samples), CARRIES(marks, marks)}, {CARRIES(decimated, decimated)}};
}

// The chain has all channels side by side, so these two streams are made again in the fabric's
// order.
kernels::Stream points_by_channel(const Chain& chain) {
  kernels::Stream decimated = chain.decimated;
  decimated.rewind();
  kernels::Stream points;
  const auto resampler = std::make_unique<kernels::Resampler>();
  while (!decimated.empty()) {
    resampler->step<kernels::OneLane, kernels::kFabricSpectrumChannels>(decimated, points);
  }
  return points;
}

Ports ports(Vkernel_resample& m, const Chain& chain) {
  return {{CARRIES(decimated, decimated)},
          {{STREAM_PORT(m, points), contents<uint32_t>(points_by_channel(chain))}}};
}

Ports ports(Vkernel_fft& m, const Chain& chain) {
  kernels::Stream points = points_by_channel(chain);
  kernels::Stream spectra;
  const auto fft = std::make_unique<kernels::BasicFft<kernels::kFabricSpectrumChannels>>();
  while (!points.empty()) {
    fft->step(points, spectra);
  }
  return {{{STREAM_PORT(m, points), contents<uint32_t>(points)}},
          {{STREAM_PORT(m, spectra), contents<uint32_t>(spectra)}}};
}

template <typename Model>
KernelOutcome run(const Chain& chain, const abi::Settings& settings, double stalls) {
  Bench<Model> bench;
  if constexpr (requires { bench.model->settings; }) {
    std::memcpy(bench.model->settings.data(), &settings, sizeof settings);
  }
  const Ports streams = ports(*bench.model, chain);
  BenchResult result = bench.run(streams.inputs, streams.outputs, stalls);
  KernelOutcome outcome{{}, std::move(result.outputs), result.clocks, std::move(result.taken_at)};
  for (const Transfer& output : streams.outputs) {
    outcome.expected.push_back(output.words);
  }
  return outcome;
}

}  // namespace

const std::vector<KernelBench>& kernel_benches() {
  static const std::vector<KernelBench> benches{{"calibrate", run<Vkernel_calibrate>},
                                                {"waveform", run<Vkernel_waveform>},
                                                {"block_sums", run<Vkernel_block_sums>},
                                                {"flicker", run<Vkernel_flicker>},
                                                {"track", run<Vkernel_track>},
                                                {"rms", run<Vkernel_rms>},
                                                {"decimate", run<Vkernel_decimate>},
                                                {"resample", run<Vkernel_resample>},
                                                {"fft", run<Vkernel_fft>}};
  return benches;
}

}  // namespace sagitta::test
