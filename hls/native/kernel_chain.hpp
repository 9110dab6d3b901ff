// The kernels wired as in rtl/sagitta_kernels.sv, and run one after another on a batch of blocks.
#pragma once

#include <array>

#include "hls/kernels/flicker/flickermeter.hpp"
#include "hls/kernels/rms/rms.hpp"
#include "hls/kernels/samples/block_sums.hpp"
#include "hls/kernels/samples/calibrate.hpp"
#include "hls/kernels/samples/waveform.hpp"
#include "hls/kernels/spectrum/decimator.hpp"
#include "hls/kernels/spectrum/fft.hpp"
#include "hls/kernels/spectrum/resampler.hpp"
#include "hls/kernels/tracking/tracker.hpp"

namespace sagitta::native {

struct KernelChain {
  using Stream = kernels::Stream;

  // Turns all of `raw` into records. Words that were read stay in each stream until discard_read().
  template <typename Lanes = kernels::OneLane>
  void run(const abi::Settings& settings) {
    while (!raw.empty()) {
      calibrator.step<Lanes>(raw, settings, samples);
    }
    const size_t blocks = samples.size() / kernels::kWordsIn<abi::SampleBlock>;
    const auto for_each_block = [blocks](const auto& step) {
      for (size_t block = 0; block < blocks; ++block) {
        step();
      }
    };
    const auto read_samples = [&](const auto& step) {
      samples.rewind();
      for_each_block(step);
    };

    read_samples([&] { packer.step(samples, records[abi::kRingWaveform]); });
    read_samples([&] { kernels::sum_block<Lanes>(samples, sums, powers); });
    for_each_block([&] {
      flickermeter.step<Lanes>(powers, settings, flicker_filters, records[abi::kRingFlicker]);
    });
    read_samples([&] { tracker.step(samples, settings, crossings); });
    read_samples([&] {
      meter.step(samples, sums, crossings, settings, records[abi::kRingHalfCycle],
                 records[abi::kRingWindow], marks);
    });
    read_samples([&] {
      decimator.step<Lanes>(samples, decimated);
      kernels::forward_marks(marks, decimated);
    });
    for_each_block([&] { resampler.step<Lanes>(decimated, points); });
    while (!points.empty()) {
      fft.step<Lanes>(points, records[abi::kRingSpectrum]);
    }
  }

  // This must be called between any two runs.
  void discard_read() {
    for (Stream* stream :
         {&raw, &samples, &sums, &powers, &crossings, &decimated, &marks, &points}) {
      stream->discard_read();
    }
    for (Stream& stream : records) {
      stream.discard_read();
    }
  }

  Stream raw, samples, sums, powers, crossings, decimated, marks, points;
  std::array<Stream, abi::kRings> records;

  kernels::FlickerFilters flicker_filters = kernels::kFlickerFilters;

  kernels::Calibrator calibrator;
  kernels::WaveformPacker packer;
  alignas(64) kernels::Flickermeter flickermeter;
  alignas(64) kernels::Tracker tracker;
  alignas(64) kernels::RmsMeter meter;
  alignas(64) kernels::Decimator decimator;
  alignas(64) kernels::Resampler resampler;
  alignas(64) kernels::Fft fft;
};

}  // namespace sagitta::native
