#include "host/measurement/window.hpp"

#include <cmath>
#include <numbers>
#include <optional>

#include "host/fabric/stamps.hpp"
#include "host/measurement/spectrum.hpp"

namespace sagitta {
namespace {

using OptionalSpectrum = std::optional<Spectrum>;

// Fortescue's components of three lanes. Without a neutral there is no zero sequence to see.
Readings::Sequences sequences(const Setup& setup, const Spectrum& spectrum, uint32_t first_lane) {
  Readings::Sequences result;
  for (uint32_t lane = first_lane; lane < first_lane + abi::kPhases; ++lane) {
    // Two line voltages give the third.
    if (!setup.measures(lane) && !is_line_to_line(lane)) {
      return result;
    }
  }
  const Phasor a = spectrum.fundamental(first_lane);
  const Phasor b = spectrum.fundamental(first_lane + 1);
  const Phasor c = spectrum.fundamental(first_lane + 2);
  const Phasor turn = std::polar(1.0, 2 * std::numbers::pi / 3);
  result.positive = std::abs(a + turn * b + std::conj(turn) * c) / 3;
  result.negative = std::abs(a + std::conj(turn) * b + turn * c) / 3;
  if (has_neutral(setup.grid.wiring)) {
    result.zero = std::abs(a + b + c) / 3;
  }
  const double nominal = setup.nominal(first_lane);
  result.unbalance = percent_of_fundamental(result.negative, result.positive, nominal);
  result.zero_unbalance = percent_of_fundamental(result.zero, result.positive, nominal);
  return result;
}

Readings::Power phase_power(const Setup& setup, const abi::WindowRecord& sums,
                            const OptionalSpectrum& spectrum, uint32_t phase) {
  const uint32_t voltage = abi::kLaneV1 + phase;
  const uint32_t current = abi::kLaneI1 + phase;
  Readings::Power power;
  if (setup.front_end.connected.test(voltage) && setup.measures(current)) {
    const double scale = setup.scale(voltage) * setup.scale(current);
    power.active = static_cast<double>(sums.products[phase]) / frames_in(sums.span) * scale;
    if (spectrum) {
      power.reactive =
          (spectrum->fundamental(voltage) * std::conj(spectrum->fundamental(current))).imag();
    }
  }
  return power;
}

// With one current on three wires, the voltage must be that from the star point, (U12 - U31) / 3.
// The fabric has no such product, so it is summed over the bins.
Readings::Power balanced_three_wire_power(const Spectrum& spectrum, int fundamental_bin) {
  Readings::Power total{0, 0};
  for (int bin = 0; bin < abi::kSpectrumBins; ++bin) {
    const Phasor tripled =
        spectrum.phasor(abi::kLaneU12, bin) - spectrum.phasor(abi::kLaneU31, bin);
    const Phasor power = tripled * std::conj(spectrum.phasor(abi::kLaneI1, bin));
    total.active += power.real() / (bin == 0 ? 2 : 1);
    total.reactive += bin == fundamental_bin ? power.imag() : 0;
  }
  return total;
}

// Without a neutral only the total has a meaning, and it does not depend on where the voltages are
// measured from, because the currents add up to zero.
void add_power(const Setup& setup, const abi::WindowRecord& sums, const OptionalSpectrum& spectrum,
               Readings& readings) {
  const Wiring wiring = setup.grid.wiring;
  if (wiring == Wiring::kThreeWireBalanced) {
    if (spectrum && setup.measures(abi::kLaneI1)) {
      readings.total = balanced_three_wire_power(*spectrum, setup.grid.window_cycles());
    }
    return;
  }
  const double phases_alike = wiring == Wiring::kFourWireBalanced ? abi::kPhases : 1;
  readings.total = {0, 0};
  for (uint32_t phase = 0; phase < abi::kPhases; ++phase) {
    if (has_neutral(wiring) && !setup.measures(abi::kLaneV1 + phase)) {
      continue;
    }
    const Readings::Power power = phase_power(setup, sums, spectrum, phase);
    readings.total.active += phases_alike * power.active;
    readings.total.reactive += phases_alike * power.reactive;
    if (has_neutral(wiring)) {
      readings.phases.at(phase) = power;
    }
  }
}

void read_window(const Setup& setup, const abi::WindowRecord& sums,
                 const OptionalSpectrum& spectrum, Readings& readings) {
  const double frames = frames_in(sums.span);
  if ((sums.span.quality & abi::kQualityFreeWheeling) == 0) {
    readings.frequency = setup.grid.window_cycles() * kFramesPerSecond / frames;
  }
  for (const LaneName& name : kLaneNames) {
    if (!setup.measures(name.lane)) {
      continue;
    }
    Readings::Lane& lane = readings.lanes.at(name.lane);
    lane.rms =
        std::sqrt(static_cast<double>(sums.squares[name.lane]) / frames) * setup.scale(name.lane);
    lane.deviation = 100 * (lane.rms / setup.nominal(name.lane) - 1);
    if (spectrum) {
      spectrum->describe(name.lane, lane);
    }
  }
  add_power(setup, sums, spectrum, readings);
  if (spectrum) {
    readings.voltages =
        sequences(setup, *spectrum, has_neutral(setup.grid.wiring) ? abi::kLaneV1 : abi::kLaneU12);
    readings.currents = sequences(setup, *spectrum, abi::kLaneI1);
  }
}

}  // namespace

Window scale_window(const Setup& setup, const abi::WindowRecord& sums,
                    const abi::SpectrumRecord* spectrum) {
  Window window;
  window.start = span_start(sums);
  window.end = span_end(sums);
  window.tick = Utc(kIntervalPeriod * sums.interval);
  window.complete = (sums.span.quality & abi::kQualityMissing) == 0;
  if (window.complete) {
    const bool usable = spectrum != nullptr && (spectrum->span.quality & abi::kQualityMissing) == 0;
    read_window(setup, sums, usable ? OptionalSpectrum({setup, *spectrum}) : std::nullopt,
                window.readings);
  }
  return window;
}

Readings scale_half_cycle(const Setup& setup, const abi::HalfCycleRecord& record) {
  Readings readings;
  const auto set = [&](uint32_t lane, uint32_t rms) {
    if (setup.measures(lane)) {
      readings.lanes.at(lane).rms = std::ldexp(rms * setup.scale(lane), -abi::kRmsFractionBits);
    }
  };
  set(record.lane, record.voltage_rms);
  set(current_of(record.lane), record.current_rms);
  return readings;
}

}  // namespace sagitta
