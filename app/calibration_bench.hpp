// An instrument on the calibration bench: its settings, and its samples and results under a
// stimulus.
#pragma once

#include "app/commands.hpp"
#include "host/analysis/calibration/comparison.hpp"
#include "host/analysis/calibration/tones.hpp"
#include "rest/client/route_client.hpp"

namespace sagitta::app {

// The signal did not become the one that was asked for.
class WrongSignal : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Of the last two of three seconds in which the signal was plausible and steady.
struct Reading {
  calibration::Tones tones;
  calibration::Results results;
  PerChannel counts_per_unit{};
};

class CalibrationBench {
 public:
  // Throws an InputError if the instrument cannot be reached, or the user may not calibrate it.
  explicit CalibrationBench(const InstrumentAccess& access);

  const Config& config() const { return config_; }
  const Grid& grid() const { return grid_; }
  bool is_simulated() const { return is_simulated_; }

  // Puts the calibration of `config` into force.
  void upload(const Config& config);

  // Throws a WrongSignal once the plan's patience is over, or `is_interrupted` says so.
  Reading read(const calibration::Plan& plan, const calibration::Stimulus& stimulus,
               const std::function<bool()>& is_interrupted) const;

 private:
  InstrumentAccess access_;
  rest::RouteClient routes_;
  Config config_;
  Grid grid_;
  bool is_simulated_ = false;
};

}  // namespace sagitta::app
