#include "host/base/json.hpp"
#include "sim/scenario/scenario.hpp"

namespace sagitta::sim {
namespace {

// The periods share no factor, so that the events meet in ever new ways.
constexpr std::string_view kDemo = R"json({
  "nominal_voltage": 230, "nominal_current": 200, "frequency_hz": 50.012,
  "voltage": {
    "percent": [101.2, 100.4, 99.7, 0.3], "unbalance_percent": 0.6, "noise_percent": 0.01,
    "harmonics": [{"order": 3, "percent": 0.9}, {"order": 5, "percent": 2.8, "angle_deg": 170},
                  {"order": 7, "percent": 1.4, "angle_deg": 20}, {"order": 11, "percent": 0.5}],
    "modulation": {"frequency_hz": 0.003, "percent": 1.6}},
  "current": {
    "percent": [62, 55, 48, 11], "angle_deg": [-23, -146, 101, 130], "noise_percent": 0.03,
    "harmonics": [{"order": 3, "percent": 9, "angle_deg": 180}, {"order": 5, "percent": 14},
                  {"order": 7, "percent": 6, "angle_deg": 180}],
    "modulation": {"frequency_hz": 0.0007, "percent": 40}},
  "events": [
    {"comment": "the frequency wanders", "at_s": 40, "duration_s": 55, "every_s": 131, "frequency_hz": 49.974},
    {"at_s": 100, "duration_s": 70, "every_s": 293, "frequency_hz": 50.041},
    {"comment": "a welder", "at_s": 30, "duration_s": 12, "every_s": 173,
     "voltage": {"modulation": {"shape": "square", "frequency_hz": 4, "percent": 0.9}}},
    {"comment": "a motor starts", "at_s": 75, "duration_s": 1.2, "every_s": 1511, "inputs": [2],
     "voltage": {"percent": 87}, "current": {"percent": 210, "angle_deg": -65}},
    {"comment": "a fault between two phases on the next feeder", "at_s": 2, "duration_s": 0.12, "every_s": 701,
     "voltage": {"percent": [62, 71, 99], "angle_deg": [-17, -106, 120]}},
    {"comment": "an earth fault lifts the healthy phases", "at_s": 24, "duration_s": 0.3, "every_s": 1021,
     "voltage": {"percent": [114, 45, 117, 24]}},
    {"comment": "the breaker opens and recloses", "at_s": 150, "duration_s": 0.9, "every_s": 3593, "inputs": [1],
     "voltage": {"percent": 0}, "current": {"percent": 0}}]
})json";

}  // namespace

Scenario demo_scenario(Utc start) {
  Scenario scenario = parse_scenario(JsonField::parse(kDemo, "demo"));
  scenario.start = start;
  return scenario;
}

}  // namespace sagitta::sim
