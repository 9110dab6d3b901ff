// A period's results, judged by standards; docs/reports.md gives the method.
#pragma once

#include "host/analysis/report/disturbances.hpp"
#include "host/analysis/report/rules.hpp"
#include "host/base/time_zone.hpp"

namespace sagitta::report {

// From the best to the worst. What is not assessed has no bearing on the whole.
enum class Verdict : uint8_t { kNotAssessed, kPass, kIncomplete, kFail };

std::string_view verdict_name(Verdict verdict);

constexpr double kLeastMeasuredShare = 0.95;
constexpr double kLeastUnflaggedShare = 0.5;

struct Finding {
  Rule rule;
  double limit;
  Verdict verdict = Verdict::kNotAssessed;

  // The worst value of all phases and spans, and where it occurred.
  double value = NAN;
  std::string phase{};
  Utc span_start{};

  bool is_recalled() const { return rule.is_recalled && !rule.is_changed; }
  double margin() const { return limit - value; }
};

struct Coverage {
  Period period;
  int64_t expected = 0;
  int64_t usable = 0;
  int64_t flagged = 0;
};

struct Report {
  static constexpr size_t kMostListed = 200;

  Setup setup;
  Utc start;
  Utc end;
  std::vector<Standard> standards;
  bool knows_short_circuit_ratio = false;
  TimeZone zone{};
  std::vector<std::string> notes{};
  std::vector<Finding> findings{};
  std::vector<Coverage> coverage{};
  std::vector<std::pair<Utc, Utc>> flagged{};  // The first runs of flagged 10 min intervals
  Disturbances disturbances{};

  bool is_by(Standard standard) const;
  bool is_by_en50160() const {
    return is_by(Standard::kEn50160) || is_by(Standard::kEn50160Of2022);
  }

  Verdict verdict() const;
  Verdict verdict_of(Standard standard) const;
  std::string reason_for(Standard standard) const;  // Its verdict, in one sentence
  std::vector<const Finding*> findings_of(Standard standard) const;
};

std::string_view span_name(Span span);

// 2026-07-01 14:00:00 +02:00, or 2026-07-01 12:00:00 UTC
std::string local_time(Utc time, const TimeZone& zone);

}  // namespace sagitta::report
