#include "host/measurement/window.hpp"

#include <cmath>
#include <complex>
#include <numbers>

#include "host/fabric/stamps.hpp"

namespace sagitta {
namespace {

// Below this share of nominal there is no fundamental to relate distortion to.
constexpr double kSmallestFundamental = 0.001;

class Spectrum {
 public:
  Spectrum(const Setup& setup, const abi::SpectrumRecord* record)
      : setup_(setup),
        record_(record != nullptr && (record->span.quality & abi::kQualityMissing) == 0 ? record
                                                                                        : nullptr),
        cycles_(setup.grid.window_cycles()) {}

  std::complex<double> fundamental(uint32_t lane) const { return phasor(lane, cycles_); }

  // IEC 61000-4-7, 5.6: the harmonic's bin and its two neighbours.
  double subgroup(uint32_t lane, int order) const {
    if (order == 0) {
      return std::abs(phasor(lane, 0).real()) / std::numbers::sqrt2;
    }
    const int centre = order * cycles_;
    return std::sqrt(power(lane, centre - 1) + power(lane, centre) + power(lane, centre + 1));
  }

 private:
  double power(uint32_t lane, int bin) const {
    const std::complex<double> value = phasor(lane, bin);
    return value.real() * value.real() + value.imag() * value.imag();
  }

  // RMS. The transform is linear, so a line voltage's spectrum is the difference of two others.
  std::complex<double> phasor(uint32_t lane, int bin) const {
    if (record_ == nullptr) {
      return {kUnmeasured, kUnmeasured};
    }
    const auto counts = [&](uint32_t channel) {
      return std::complex<double>(record_->bins[bin].real[channel],
                                  record_->bins[bin].imaginary[channel]);
    };
    const double scale =
        setup_.scale(lane) * std::numbers::sqrt2 / (1 << abi::kSpectrumFractionBits);
    if (is_line_to_line(lane)) {
      const auto [plus, minus] = channels_of_line(lane);
      return (counts(plus) - counts(minus)) * scale;
    }
    return counts(lane) * scale;
  }

  const Setup& setup_;
  const abi::SpectrumRecord* record_;
  int cycles_;
};

// THDS of IEC 61000-4-7, over the orders that the signal's bandwidth holds.
double distortion(const Window::Lane& lane, int highest_order, double nominal) {
  double sum = 0;
  for (int order = 2; order <= highest_order && !std::isnan(lane.harmonics.at(order)); ++order) {
    sum += lane.harmonics.at(order) * lane.harmonics.at(order);
  }
  const bool has_fundamental = lane.harmonics[1] >= kSmallestFundamental * nominal;
  return has_fundamental ? 100 * std::sqrt(sum) / lane.harmonics[1] : kUnmeasured;
}

// Without a neutral only the total has a meaning, and it does not depend on where the voltages are
// measured from, because the currents add up to zero.
void add_power(const Setup& setup, const abi::WindowRecord& sums, const Spectrum& spectrum,
               double frames, Window& window) {
  const bool has_neutral = setup.grid.wiring != Wiring::kThreeWire;
  window.total = {0, 0};
  for (uint32_t phase = 0; phase < abi::kPhases; ++phase) {
    const uint32_t voltage = abi::kLaneV1 + phase;
    const uint32_t current = abi::kLaneI1 + phase;
    if (has_neutral && !setup.measures(voltage)) {
      continue;
    }
    Window::Power power;
    if (setup.front_end.connected.test(voltage) && setup.measures(current)) {
      const double scale = setup.scale(voltage) * setup.scale(current);
      power.active = static_cast<double>(sums.products[phase]) / frames * scale;
      power.reactive =
          (spectrum.fundamental(voltage) * std::conj(spectrum.fundamental(current))).imag();
    }
    window.total.active += power.active;
    window.total.reactive += power.reactive;
    if (has_neutral) {
      window.phases.at(phase) = power;
    }
  }
}

}  // namespace

Window scale_window(const Setup& setup, const abi::WindowRecord& sums,
                    const abi::SpectrumRecord* spectrum) {
  const Grid& grid = setup.grid;
  const Spectrum bins(setup, spectrum);
  const double frames = static_cast<double>(sums.span.length) / abi::kFrameTicks;

  Window window;
  if ((sums.span.quality & abi::kQualityFreeWheeling) == 0) {
    window.frequency = grid.window_cycles() * kFramesPerSecond / frames;
  }
  for (const LaneName& name : kLaneNames) {
    Window::Lane& lane = window.lanes.at(name.lane);
    if (!setup.measures(name.lane)) {
      continue;
    }
    lane.rms =
        std::sqrt(static_cast<double>(sums.squares[name.lane]) / frames) * setup.scale(name.lane);
    for (int order = 0; order < kHarmonicOrders; ++order) {
      if (order * grid.nominal_frequency < setup.front_end.bandwidth_hz) {
        lane.harmonics.at(order) = bins.subgroup(name.lane, order);
      }
    }
    const double nominal = name.is_voltage ? grid.nominal_voltage : grid.nominal_current;
    lane.thd = distortion(lane, setup.config.thd_order, nominal);
  }
  add_power(setup, sums, bins, frames, window);
  return window;
}

Window scale_half_cycle(const Setup& setup, const abi::HalfCycleRecord& record) {
  Window window;
  const auto set = [&](uint32_t lane, uint32_t rms) {
    if (setup.measures(lane)) {
      window.lanes.at(lane).rms = std::ldexp(rms * setup.scale(lane), -abi::kRmsFractionBits);
    }
  };
  set(record.lane, record.voltage);
  set(abi::kLaneI1 + record.lane % abi::kPairs, record.current);
  return window;
}

}  // namespace sagitta
