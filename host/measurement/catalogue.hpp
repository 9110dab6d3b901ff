// Every quantity that the instrument measures. The store and all outputs are driven by this list.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/measurement/window.hpp"

namespace sagitta {

// How the windows of an interval become its average.
enum class Aggregation : uint8_t {
  kRms,   // sqrt(mean(x^2)): IEC 61000-4-30, 4.5
  kMean,  // For signed quantities
  kRate,  // Events over time: the harmonic mean, as the windows have equal counts of cycles
};

struct Quantity {
  std::string code;  // In the style of Enel GSTQ002, annex D
  std::string_view unit;
  std::string_view phase;
  Aggregation aggregation;
  std::function<double(const Window&)> formula;
};

const std::vector<Quantity>& catalogue();

// A variable is a quantity with a statistic. Its index is 3 * quantity + statistic.
constexpr std::array<std::string_view, 3> kStatistics{"_min", "_avg", "_max"};

// The codes of those variables and, last, kFlaggedCode.
const std::vector<std::string>& variable_codes();
std::optional<size_t> find_variable(std::string_view code);

// 1 if the interval had a dip, swell or interruption, or a flaw in its data; otherwise 0.
constexpr std::string_view kFlaggedCode = "flagged";

}  // namespace sagitta
