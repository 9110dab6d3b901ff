// Which channels of a recording drive which inputs of the instrument.
#pragma once

#include <algorithm>
#include <array>
#include <bitset>
#include <cmath>
#include <optional>

#include "driver/abi.hpp"
#include "host/formats/recording/reader.hpp"
#include "host/settings/grid.hpp"

namespace sagitta::replay {

// Each entry is a channel's name, or its place in the file counting from 1.
struct ChannelChoice {
  std::vector<std::string> voltages;
  std::vector<std::string> currents;
  bool primary = false;  // Apply the ratios that the file gives for secondary values

  bool operator==(const ChannelChoice&) const = default;
};

using Inputs = std::array<double, abi::kChannels>;

struct ChannelSelection;

// A value beyond the recorder's range counts as missing too.
inline bool has_missing(const Inputs& values) {
  return std::ranges::any_of(values, [](double value) { return !std::isfinite(value); });
}

class Patch {
 public:
  // Without `wiring`, the number and names of the channels give one. `origin` names the file in
  // messages.
  Patch(const recording::Header& header, const ChannelSelection& selection,
        std::optional<Wiring> wiring, const std::string& origin);

  // The channels to read, and the input that each one feeds.
  std::vector<size_t> channels() const;
  std::optional<size_t> channel_of(uint32_t input) const { return channels_.at(input); }

  // The values of a sample of channels(), in volts and amperes.
  Inputs scale(const recording::Sample& sample) const;

  // From each channel's unit to volts or amperes; 0 for an input without a channel.
  const Inputs& factors() const { return factors_; }

  // Voltages recorded line to line become three that add up to zero and have those differences.
  template <typename Values>
  void to_phase_voltages(Values& values) const {
    if (!line_to_line_) {
      return;
    }
    const auto sum = values[0] + values[1] + values[2];
    const auto line = [&](size_t index) {
      return values[index] - shares_of_sum_[index] * sum;
    };
    const std::array lines{line(0), line(1), line(2)};
    values[0] = (lines[0] - lines[2]) / 3;
    values[1] = (lines[1] - lines[0]) / 3;
    values[2] = (lines[2] - lines[1]) / 3;
  }

  // Where three recorded line voltages do not add up to zero, this one stays as it was recorded and
  // the other two make up the difference.
  void keep_line_as_recorded(size_t line);

  // Takes the wiring that the voltages themselves show, in place of the one that their names gave.
  void rewire(Wiring wiring);

  // How many of the inputs V1 to V3 have a channel.
  size_t phase_voltages() const;

  Wiring wiring() const { return wiring_; }
  bool has_only_line_voltages() const { return line_to_line_; }
  std::bitset<abi::kLanes> connected() const;

 private:
  void choose_wiring(bool are_named_as_lines, std::optional<Wiring> wanted,
                     const std::string& origin);
  void move_to_the_first_two_inputs();

  std::array<std::optional<size_t>, abi::kChannels> channels_;
  Inputs factors_{};
  // What each line voltage gives up of their sum. One that was not recorded takes all of it. If
  // none has a share, the conversion itself spreads the sum evenly.
  std::array<float, abi::kPhases> shares_of_sum_{};
  Wiring wiring_ = Wiring::kFourWire;
  bool line_to_line_ = false;
};

}  // namespace sagitta::replay
