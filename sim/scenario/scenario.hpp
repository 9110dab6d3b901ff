// A synthetic grid; docs/scenarios.md describes its JSON form.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "driver/abi.hpp"
#include "host/base/json.hpp"
#include "host/base/time.hpp"
#include "host/settings/grid.hpp"

namespace sagitta::sim {

// A value for each of the three phases and for the fourth input.
using PerInput = std::array<double, abi::kPairs>;

// The angles of a wiring's healthy voltages, or of the currents of a balanced resistive load.
PerInput healthy_voltage_angles(Wiring wiring);
PerInput healthy_current_angles(Wiring wiring);

struct Harmonic {
  double order = 0;    // Need not be whole
  double percent = 0;  // Of the input's fundamental
  double angle_deg = 0;

  bool operator==(const Harmonic&) const = default;
};

enum class Shape : uint8_t { kSine, kSquare, kTriangle };

struct Modulation {
  Shape shape = Shape::kSine;
  double frequency_hz = 0;
  double percent = 0;  // Peak to peak, as in IEC 61000-4-15
};

// Changes to the voltages or to the currents. What is absent stays as it is.
struct WaveChanges {
  std::optional<PerInput> percent;
  std::optional<PerInput> angle_deg;
  std::optional<double> unbalance_percent;
  std::optional<std::vector<Harmonic>> harmonics;
  std::optional<Modulation> modulation;
  std::optional<double> noise_percent;
};

struct Changes {
  std::optional<double> frequency_hz;
  std::optional<Modulation> frequency_modulation;
  WaveChanges voltage;
  WaveChanges current;
  std::optional<uint32_t> inputs;
  std::optional<bool> gps;
};

struct TimedEvent {
  double at_s = 0;
  std::optional<double> duration_s;  // Without one, the event lasts to the end
  std::optional<double> every_s;
  Changes changes;
};

struct Scenario {
  Utc start;
  std::optional<double> duration_s;  // Without one, the scenario is endless
  Grid grid;
  uint32_t seed = 1;
  Changes steady;                  // Changes from a clean, balanced grid at nominal
  std::vector<TimedEvent> events;  // Where two overlap, the later one wins
};

Scenario parse_scenario(const JsonField& document);

// A lively low-voltage feeder.
Scenario demo_scenario(Utc start);

// Isc/IL of that feeder: 24 kA at its transformer, over 200 A.
constexpr int kDemoShortCircuitRatio = 120;

}  // namespace sagitta::sim
