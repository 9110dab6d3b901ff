#include "sim/replay/replay.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/fabric/stamps.hpp"
#include "sim/replay/player.hpp"
#include "sim/replay/survey.hpp"

namespace sagitta::sim {
namespace {

constexpr double kHeadroom = 1.3;  // Over the highest sample, for the peaks between samples

// One wild sample may cost four bits of resolution; beyond that it is clipped.
constexpr double kWidestRange = 16;

constexpr double kNoiseVolts = 0.5;

int choose_frequency(const comtrade::Header& header, const GridHints& hints,
                     const std::string& origin, Signal& signal) {
  if (hints.nominal_frequency) {
    return *hints.nominal_frequency;
  }
  if (header.format == comtrade::DataFormat::kWav && header.line_frequency == 0) {
    throw InputError(
        "{}: its first channel shows neither 50 nor 60 Hz; if it does hold mains, give "
        "--nominal-frequency",
        origin);
  }
  if (header.line_frequency < 45 || header.line_frequency > 65) {
    throw InputError(
        "{}: its line frequency is {} Hz; if it does hold 50 or 60 Hz, say so with "
        "--nominal-frequency",
        origin, header.line_frequency);
  }
  const int hertz = header.line_frequency < 55 ? 50 : 60;
  signal.guesses.push_back(fmt::format("nominal frequency {} Hz", hertz));
  return hertz;
}

// Without units, a level says nothing about which standard voltage it is.
double choose_voltage(const Survey& survey, bool has_units, const std::string& origin,
                      Signal& signal) {
  const Config& config = signal.setup.config;
  if (config.grid.nominal_voltage) {
    return *config.grid.nominal_voltage;
  }
  if (survey.normal_voltage < (has_units ? kNoiseVolts : kLowestNominal)) {
    throw InputError(
        "{}: its voltages hold only noise ({:.2g} V); to judge them anyway, give --nominal-voltage",
        origin, survey.normal_voltage);
  }
  const Grid& grid = signal.setup.grid;
  const double ratio = config.ratios[abi::kLaneV1];
  const double volts =
      ratio *
      (has_units ? guess_nominal_voltage(survey.normal_voltage, grid.wiring, grid.nominal_frequency)
                 : to_three_digits(survey.normal_voltage));
  signal.guesses.push_back(fmt::format("nominal voltage {:.6g} V, from a level of {:.5g} V", volts,
                                       ratio * survey.normal_voltage));
  return volts;
}

// Returns the names, and notes them as a guess unless the user chose them.
std::vector<std::string> name_channels(const comtrade::Header& header, const Patch& patch,
                                       uint32_t first_input, bool chosen, Signal& signal) {
  std::vector<std::string> names;
  std::vector<std::string> listed;
  for (uint32_t input = first_input; input < first_input + abi::kPairs; ++input) {
    if (const auto channel = patch.channel_of(input)) {
      names.push_back(header.analog[*channel].name);
      listed.push_back(fmt::format("{} {}", *channel + 1, quote(names.back())));
    }
  }
  if (!chosen && !names.empty()) {
    const char* noun = first_input == abi::kLaneV1 ? "voltages" : "currents";
    signal.guesses.push_back(fmt::format("{} {}", noun, fmt::join(listed, ", ")));
  }
  return names;
}

// Unlike a real front end, this one is ranged to hold whatever the recording has.
FrontEnd range_front_end(const Survey& survey, const Patch& patch, double nominal_voltage) {
  const double usual = nominal_voltage / kNominalCounts;
  FrontEnd front_end;
  front_end.volts_per_count =
      std::clamp(kHeadroom * survey.peak_voltage / kFullScale, usual, kWidestRange * usual);
  front_end.amperes_per_count =
      std::max(kHeadroom * survey.peak_current, kLowestNominal) / kFullScale;
  front_end.connected = patch.connected();
  front_end.sees_earth = !patch.has_only_line_voltages();
  front_end.bandwidth_hz = 0.499 * survey.lowest_rate;
  return front_end;
}

}  // namespace

Signal replay_recording(const std::filesystem::path& path, const Config& config,
                        const ChannelChoice& choice) {
  const std::string origin = path.string();
  comtrade::Recording recording = comtrade::open_recording(path);
  const comtrade::Header& header = recording.header;
  const bool is_wav = header.format == comtrade::DataFormat::kWav;
  if (!fabric_can_start_at(header.start)) {
    throw InputError("{}: its date must lie between 1970 and 2094", origin);
  }

  Signal signal;
  Setup& setup = signal.setup;
  setup.config = config;
  setup.start = header.start;
  setup.grid.nominal_frequency = choose_frequency(header, config.grid, origin, signal);
  const Patch patch(header, choice, config.grid.wiring, origin);
  signal.voltage_names =
      name_channels(header, patch, abi::kLaneV1, !choice.voltages.empty(), signal);
  signal.current_names =
      name_channels(header, patch, abi::kLaneI1, !choice.currents.empty(), signal);
  setup.grid.wiring = patch.wiring();
  if (!config.grid.wiring) {
    signal.guesses.push_back(fmt::format("wiring {}", wiring_name(patch.wiring())));
  }

  const Survey survey = survey_recording(recording, patch, setup.grid.nominal_frequency);
  setup.grid.nominal_voltage = choose_voltage(survey, !is_wav, origin, signal);
  setup.front_end =
      range_front_end(survey, patch, setup.grid.nominal_voltage / config.ratios[abi::kLaneV1]);
  setup.grid.nominal_current =
      config.grid.nominal_current.value_or(kNominalCounts * setup.scale(abi::kLaneI1));
  // Recorders disagree on whether sample numbers start at 0 or 1.
  if (std::abs(survey.samples - header.samples) > 1) {
    signal.warnings.push_back(
        fmt::format("the configuration announces {} samples, but the data hold {}", header.samples,
                    survey.samples));
  }

  signal.kind = is_wav ? "wav" : "comtrade";
  signal.station = header.station;
  signal.sample_rate = header.rates.size() == 1 ? header.rates.front().hertz : survey.lowest_rate;
  signal.source = make_player(std::move(recording), patch, setup);
  return signal;
}

}  // namespace sagitta::sim
