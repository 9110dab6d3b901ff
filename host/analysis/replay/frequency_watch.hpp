// Notices a voltage that runs outside the frequencies at which the instrument is of class A.
#pragma once

#include <optional>
#include <string>

#include "host/analysis/replay/patch.hpp"

namespace sagitta::replay {

class FrequencyWatch {
 public:
  // Takes the next samples, of which it watches the voltage on this lane.
  void add(std::span<const double> times, std::span<const Inputs> rows, uint32_t lane);

  // Samples are missing before the next one.
  void note_gap();

  // Empty unless several like cycles in a row were too fast or too slow.
  std::optional<std::string> warning() const;

 private:
  void add_crossing(double time);
  void add_period(double seconds);

  double peak_ = 0;
  double last_time_ = 0;
  double last_volts_ = 0;
  bool is_armed_ = false;  // The voltage has been well below zero since the last rising crossing
  std::optional<double> last_crossing_;
  double last_hertz_ = 0;
  int like_cycles_ = 0;
  std::optional<std::pair<double, double>> stray_hertz_;  // The lowest and the highest
};

}  // namespace sagitta::replay
