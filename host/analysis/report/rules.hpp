// The limits of all standards, as one table.
#pragma once

#include "host/analysis/report/standard.hpp"
#include "host/analysis/report/terms.hpp"
#include "host/measure/aggregation/interval.hpp"
#include "host/settings/setup.hpp"

namespace sagitta::report {

enum class Topic : uint8_t {
  kFrequency,
  kVoltage,
  kFlicker,
  kUnbalance,
  kVoltageHarmonics,
  kCurrentHarmonics,
  kSignalling
};

// Which deviations from the nominal value a rule limits.
enum class Side : uint8_t { kEither, kAbove, kBelow };

// The stretch of time in each of which a rule's percentile must hold.
enum class Span : uint8_t { kDay, kWeek, kWhole };

struct Rule {
  Standard standard;
  std::string
      key;  // A user changes the limit by this; rules that are multiples of one limit share it
  std::string title;
  Topic topic;
  std::optional<double> limit;  // In percent, but for flicker; empty if there is none
  double percentile = 95;
  Period period = Period::k10Minutes;
  Span span = Span::kWeek;
  Side side = Side::kEither;
  int first_order = 0;
  int last_order = 0;
  bool is_changed = false;
  bool is_recalled = false;  // No public source has confirmed the limit

  bool is_of_one_order() const { return first_order > 0 && first_order == last_order; }
  std::string_view unit() const { return topic == Topic::kFlicker ? "" : "%"; }
};

VoltageLevel level_of(const Setup& setup);

// Whatever the setup, the list has a rule for every key.
std::vector<Rule> rules_for(const Setup& setup, const Terms& terms);

}  // namespace sagitta::report
