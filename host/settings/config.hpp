// The settings that say how the grid is measured; config.cpp has their rows of the schema.
#pragma once

#include <array>
#include <chrono>
#include <optional>
#include <string>

#include "driver/abi.hpp"
#include "host/settings/grid.hpp"
#include "host/settings/limits.hpp"
#include "host/settings/response.hpp"

namespace sagitta {

using PerChannel = std::array<double, abi::kChannels>;

// When a dip is put down to a saturated voltage transformer; see
// host/measure/events/explain/labels.hpp.
struct SaturationRule {
  double second_harmonic = 6;  // Percent of the nominal voltage
  double zero_sequence = 10;   // Percent of the nominal voltage to earth
  double cycles = 2;
};

// The line downstream, in primary ohms a kilometre, for the positive and the zero sequence.
struct LineImpedance {
  double r1 = 0;
  double x1 = 0;
  double r0 = 0;
  double x0 = 0;
};

enum class VectorGroup : uint8_t { kUnknown, kDy1, kDy5, kDy11 };

// What identifies a measuring point in its files, besides its name.
struct Site {
  std::string owner;
  std::string location;
  std::string serial_number;
  std::optional<double> latitude;
  std::optional<double> longitude;
};

// The rated values of a voltage or current transformer.
struct RatingPlate {
  double primary;
  double secondary;
};

enum class PqdifProfile : uint8_t { kEnel, kTerna };

struct Config {
  static constexpr int kVersion = 1;

  std::string document = "{}";  // The JSON that the other members were read from

  std::string name = "Sagitta";
  Site site;
  GridHints grid;
  std::optional<VoltageLevel> voltage_level;  // If empty, the nominal voltage decides

  Limits limits;
  bool sliding_reference = false;
  SaturationRule saturation;
  std::optional<LineImpedance> line;
  VectorGroup upstream_transformer = VectorGroup::kUnknown;
  uint32_t watched_inputs = 0;  // Bit 0 is input 1
  double debounce_ms = 5;

  int pre_trigger_ms = 100;
  int waveform_ms = 500;
  int thd_order = 40;
  std::optional<double> demand_current;  // For TDD; if empty, the nominal current
  std::optional<int> flicker_lamp;       // Volts; if empty, the nominal frequency decides
  std::optional<double> signalling_hz;
  double signalling_record_s = 120;
  std::optional<int> extra_interval_min;

  PqdifProfile pqdif_profile = PqdifProfile::kEnel;
  std::chrono::minutes file_period{120};

  PerChannel ratios{1, 1, 1, 1, 1, 1, 1, 1};         // Primary over secondary
  std::array<std::optional<RatingPlate>, 2> plates;  // By kRatioKeys, if they were given so
  PerChannel gains{1, 1, 1, 1, 1, 1, 1, 1};
  PerChannel offsets{};            // Converter counts
  PerChannel phase_corrections{};  // Degrees of advance at the nominal frequency
  Response response;
  std::string calibration_name;

  // These three apply to a device only. The ranges are the crest values at the terminals that give
  // full scale.
  double voltage_range = 942.08;
  double current_range = 20.48;
  double crystal_ppm = 0;
};

// The keys of a transformer's ratio. `name` is the one that Enel uses.
struct RatioKeys {
  const char* name;
  const char* other_name;
  const char* fourth_input;
  uint32_t first_channel;
};

constexpr std::array<RatioKeys, 2> kRatioKeys{
    {{"voltage ratio", "vt ratio", "v4 ratio", abi::kLaneV1},
     {"current ratio", "ct ratio", "i4 ratio", abi::kLaneI1}}};

class JsonField;
class SettingReader;

// Passes over other keys, and leaves `document` empty.
Config read_config(SettingReader& reader);

// Of a document that has no other keys.
Config parse_config(const JsonField& document);

// Whether two configurations agree in every setting that changes the measured values.
bool gives_same_values(const Config& one, const Config& other);

// The digital inputs of a list of their numbers; bit 0 is input 1.
uint32_t read_input_mask(const JsonField& list);

}  // namespace sagitta
