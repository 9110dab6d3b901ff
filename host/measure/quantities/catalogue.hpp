// Every quantity that the instrument measures. The store and all outputs are driven by this list.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/measure/quantities/readings.hpp"
#include "pqdif/ids/guid.hpp"

namespace sagitta {

// How the readings of an interval become its average.
enum class Aggregation : uint8_t {
  kRms,        // sqrt(mean(x^2)): IEC 61000-4-30, 4.5
  kMean,       // For signed quantities
  kRate,       // Events over time: the harmonic mean, as the windows have equal counts of cycles
  kCubic,      // cbrt(mean(x^3)), which makes Plt of Pst
  kUnder,      // 100 - sqrt(mean((100 - x)^2)): IEC 61000-4-30, 5.12
  kOver,       // sqrt(mean((100 + x)^2)) - 100
  kDirection,  // The angle of the sum of unit vectors; an angle has no minimum or maximum
  kAdded       // For energy, which has only a sum
};

enum class Statistic : uint8_t { kMinimum, kAverage, kMaximum, kSum };

enum class Subject : uint8_t { kVoltage, kCurrent, kPower, kEnergy, kTime };

// The kinds of quantity that some code treats apart from the rest. A new quantity is usually
// kOther.
enum class Aspect : uint8_t {
  kOther,
  kFrequency,
  kHarmonic,
  kInterharmonic,
  kAngle,  // Of a harmonic
  kPinst,
  kPst,
  kPlt,
};

struct Meaning {
  Subject subject;
  Aspect aspect;
  std::optional<uint32_t> lane{};  // Set if the quantity belongs to one lane alone
  std::optional<int> order{};      // Of a harmonic; the quantity's code ends with it
};

// A quantity's identifiers in IEEE 1159.3. None has a default, so a row without one does not
// compile.
struct PqdifIds {
  PqdifIds(uint32_t measured_id, uint32_t phase_id, uint32_t units_id,
           const pqdif::Guid& characteristic_id)
      : measured(measured_id),
        phase(phase_id),
        units(units_id),
        characteristic(characteristic_id) {}

  uint32_t measured;
  uint32_t phase;
  uint32_t units;
  pqdif::Guid characteristic;
};

struct Quantity {
  std::string code;  // In the style of Enel GSTQ002, annex D
  std::string_view unit;
  std::string_view phase;
  Meaning meaning;
  PqdifIds pqdif;
  Aggregation aggregation;
  std::function<double(const Readings&)> formula;
  bool is_main = false;        // It is one of the few that belong in an overview
  bool instantaneous = false;  // Its bare code also names a column of a waveform
};

// A quantity with a statistic, such as v_AN_avg.
struct Variable {
  size_t quantity;
  Statistic statistic;
};

const std::vector<Quantity>& catalogue();

// One field of every row. The loops that run for each window use this, since whole rows would push
// all else out of the cache.
template <typename Field>
std::vector<Field> column_of(Field Quantity::* field) {
  std::vector<Field> column;
  for (const Quantity& quantity : catalogue()) {
    column.push_back(quantity.*field);
  }
  return column;
}

std::optional<size_t> find_quantity(std::string_view code);

// For a code that the program itself names; throws if there is no such quantity.
size_t quantity_index(std::string_view code);

// The row of a lane's RMS value, such as v_AN.
const Quantity& rms_quantity(uint32_t lane);

// The indexes of the quantities that have this mark, or of all quantities if `mark` is null.
std::vector<size_t> quantities_with(bool Quantity::* mark);

// The code of an energy, such as wh_consumed_AN. Tariffs count from 0 here, and from 1 in the code:
// vah_TOTAL_t1.
std::string energy_code(Flow flow, size_t place, std::optional<size_t> tariff = std::nullopt);

// The value of each quantity.
std::vector<double> evaluate(const Readings& readings);

const std::vector<Variable>& variables();

// The codes of variables(), and then kFlaggedCode and kPltFlaggedCode.
const std::vector<std::string>& variable_codes();

inline bool is_flag(size_t variable) {
  return variable >= variables().size();
}

// The variable must not be a flag.
inline const Quantity& quantity_of(size_t variable) {
  return catalogue()[variables()[variable].quantity];
}

// A checksum of those codes, which tells this version's catalogue from another's.
uint32_t catalogue_checksum();
std::optional<size_t> find_variable(std::string_view code);

// Throws if there is no such variable.
size_t variable_index(std::string_view code);

// 1 if the interval had a dip, swell or interruption, or a flaw in its data; otherwise 0.
constexpr std::string_view kFlaggedCode = "flagged";

// Likewise for the two hours from which the interval's Plt was computed.
constexpr std::string_view kPltFlaggedCode = "plt_flagged";

}  // namespace sagitta
