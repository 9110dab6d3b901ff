// FFTW doing only the transforms: eight real ones of 4096 points for each window of 200 ms.
#include <benchmark/benchmark.h>
#include <fftw3.h>

#include <memory>
#include <numeric>

#include "driver/abi.hpp"

namespace sagitta::test {
namespace {

void fftw_alone(benchmark::State& state) {
  constexpr int kPoints = 4096;
  constexpr int kBins = kPoints / 2 + 1;
  constexpr size_t kChannels = abi::kChannels;
  const std::unique_ptr<float, void (*)(void*)> points(fftwf_alloc_real(kChannels * kPoints),
                                                       fftwf_free);
  const std::unique_ptr<fftwf_complex, void (*)(void*)> bins(fftwf_alloc_complex(kChannels * kBins),
                                                             fftwf_free);
  const std::unique_ptr<fftwf_plan_s, void (*)(fftwf_plan)> plan(
      fftwf_plan_many_dft_r2c(1, &kPoints, kChannels, points.get(), nullptr, 1, kPoints, bins.get(),
                              nullptr, 1, kBins, FFTW_MEASURE),
      fftwf_destroy_plan);
  std::iota(points.get(), points.get() + kChannels * kPoints, 0.0F);
  for ([[maybe_unused]] auto pass : state) {
    fftwf_execute(plan.get());
  }
  state.counters["times_real_time"] =
      benchmark::Counter(0.2, benchmark::Counter::kIsIterationInvariantRate);
}

BENCHMARK(fftw_alone)->Unit(benchmark::kMicrosecond);

}  // namespace
}  // namespace sagitta::test
