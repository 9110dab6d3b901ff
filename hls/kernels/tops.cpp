// The top functions for synthesis, one module each. They are free-running: a function starts again
// as soon as it returns. rtl/sagitta_kernels.sv and hls/native/kernel_chain.hpp wire them alike.
//
// The pragmas are for Vitis HLS; hls/compiler gives every function this interface without them.
#include "hls/kernels/flicker/flickermeter.hpp"
#include "hls/kernels/rms/rms.hpp"
#include "hls/kernels/samples/block_sums.hpp"
#include "hls/kernels/samples/calibrate.hpp"
#include "hls/kernels/samples/waveform.hpp"
#include "hls/kernels/spectrum/decimator.hpp"
#include "hls/kernels/spectrum/fft.hpp"
#include "hls/kernels/spectrum/resampler.hpp"
#include "hls/kernels/tracking/tracker.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses): these are pragmas, not expressions
#define HLS_PRAGMA(text) _Pragma(#text)
#define FREE_RUNNING HLS_PRAGMA(HLS INTERFACE mode = ap_ctrl_none port = return)
#define AXI_STREAM(name) HLS_PRAGMA(HLS INTERFACE mode = axis port = name)
#define WIRES(name)                                    \
  HLS_PRAGMA(HLS INTERFACE mode = ap_none port = name) \
  HLS_PRAGMA(HLS AGGREGATE variable = name)
// NOLINTEND(bugprone-macro-parentheses)

namespace kernels = sagitta::kernels;
using sagitta::abi::Settings;
using sagitta::kernels::Stream;

extern "C" {

void kernel_calibrate(Stream& raw, const Settings& settings, Stream& samples) {
  FREE_RUNNING AXI_STREAM(raw) WIRES(settings) AXI_STREAM(samples);
  static kernels::Calibrator calibrator;
  calibrator.step(raw, settings, samples);
}

void kernel_waveform(Stream& samples, Stream& records) {
  FREE_RUNNING AXI_STREAM(samples) AXI_STREAM(records);
  static kernels::WaveformPacker packer;
  packer.step(samples, records);
}

void kernel_block_sums(Stream& samples, Stream& sums, Stream& powers) {
  FREE_RUNNING AXI_STREAM(samples) AXI_STREAM(sums) AXI_STREAM(powers);
  kernels::sum_block(samples, sums, powers);
}

void kernel_flicker(Stream& powers, const Settings& settings, Stream& records) {
  FREE_RUNNING AXI_STREAM(powers) WIRES(settings) AXI_STREAM(records);
  static kernels::Flickermeter meter;
  meter.step(powers, settings, kernels::kFlickerFilters, records);
}

void kernel_track(Stream& samples, const Settings& settings, Stream& crossings) {
  FREE_RUNNING AXI_STREAM(samples) WIRES(settings) AXI_STREAM(crossings);
  static kernels::Tracker tracker;
  tracker.step(samples, settings, crossings);
}

void kernel_rms(Stream& samples, Stream& sums, Stream& crossings, const Settings& settings,
                Stream& half_cycles, Stream& windows, Stream& marks) {
  FREE_RUNNING AXI_STREAM(samples) AXI_STREAM(sums) AXI_STREAM(crossings) WIRES(settings);
  AXI_STREAM(half_cycles) AXI_STREAM(windows) AXI_STREAM(marks);
  static kernels::RmsMeter meter;
  meter.step(samples, sums, crossings, settings, half_cycles, windows, marks);
}

void kernel_decimate(Stream& samples, Stream& marks, Stream& decimated) {
  FREE_RUNNING AXI_STREAM(samples) AXI_STREAM(marks) AXI_STREAM(decimated);
  static kernels::Decimator decimator;
  decimator.step(samples, decimated);
  kernels::forward_marks(marks, decimated);
}

void kernel_resample(Stream& decimated, Stream& points) {
  FREE_RUNNING AXI_STREAM(decimated) AXI_STREAM(points);
  static kernels::Resampler resampler;
  resampler.step<kernels::OneLane, kernels::kFabricSpectrumChannels>(decimated, points);
}

void kernel_fft(Stream& points, Stream& spectra) {
  FREE_RUNNING AXI_STREAM(points) AXI_STREAM(spectra);
  static kernels::BasicFft<kernels::kFabricSpectrumChannels> fft;
  fft.step(points, spectra);
}
}
