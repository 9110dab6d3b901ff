#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "host/base/time.hpp"

namespace sagitta {

// The kinds of interval of IEC 61000-4-30, 4.4 and 5.1, and one whose length is a setting.
enum class Period : uint8_t { k150Cycles, k10Seconds, k10Minutes, k2Hours, kExtra };

// "150-cycle", "10s", "10min", "2h" and "extra". "180-cycle" and "3s" are read too.
std::string_view period_name(Period period);
std::optional<Period> parse_period(std::string_view text);
constexpr std::string_view kPeriodChoices = "150-cycle, 10s, 10min, 2h or extra";

// 150/180 cycles count as 3 s. The period must not be kExtra.
Duration length_of(Period period);

// The indexes of the variables that such an interval has.
const std::vector<size_t>& variables_of(Period period);

// The indexes of the variables that an instrument stores. Whole 150/180-cycle intervals would fill
// 600 MB a day.
const std::vector<size_t>& kept_variables_of(Period period);

// The values of one aggregation interval.
struct Interval {
  Utc start;
  Utc end;
  std::vector<float> values;  // In the order of variable_codes()
  Period period = Period::k10Minutes;
};

}  // namespace sagitta
