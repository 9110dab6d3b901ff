// What a report is to cover.
#pragma once

#include "host/analysis/report/rules.hpp"
#include "host/base/time_zone.hpp"

namespace sagitta::report {

enum class Format : uint8_t { kHtml, kJson };

struct Order {
  static constexpr std::chrono::weeks kLongestPeriod{53};

  // The end defaults to that of the stored results, and the start to a week before the end.
  std::optional<Utc> start;
  std::optional<Utc> end;
  std::optional<Utc> measured_until;  // How far a running instrument has come, beyond its results
  std::vector<Standard> standards{Standard::kEn50160, Standard::kIeee519};
  TimeZone zone;  // Of the times that are written for people
  Terms terms;
  Format format = Format::kHtml;
  std::vector<std::string> notes;  // On the source, for the report's reader

  // These two outrank the settings that the results were measured with.
  std::optional<VoltageLevel> level;
  std::optional<double> demand_current;
};

}  // namespace sagitta::report
