#include "host/analysis/report/report.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace sagitta::report {
namespace {

// A limit can fail on few data, and its reader must know on how few.
std::string share_measured(const Report& report) {
  const auto counts = std::ranges::find(report.coverage, Period::k10Minutes, &Coverage::period);
  if (counts == report.coverage.end()) {
    return "";
  }
  const int64_t percent = 100 * (counts->usable + counts->flagged) / counts->expected;
  const bool is_short = report.end - report.start < std::chrono::weeks(1);
  return fmt::format(" {} % of {} was measured.",
                     percent == 0 ? "Less than 1" : std::to_string(std::min<int64_t>(percent, 100)),
                     is_short ? "a week" : "the period");
}

}  // namespace

bool Report::is_by(Standard standard) const {
  return std::ranges::count(standards, standard) > 0;
}

std::string local_time(Utc time, const TimeZone& zone) {
  const std::string text = zone.format(time);
  return fmt::format("{} {} {}", text.substr(0, text.find('T')), text.substr(text.find('T') + 1, 8),
                     zone.name == "UTC" ? "UTC" : text.substr(text.find('.') + 4));
}

std::string_view verdict_name(Verdict verdict) {
  constexpr std::array kNames{"not assessed", "pass", "incomplete", "fail"};
  return kNames.at(static_cast<size_t>(verdict));
}

std::string_view span_name(Span span) {
  constexpr std::array kNames{"day", "week", "period"};
  return kNames.at(static_cast<size_t>(span));
}

std::vector<const Finding*> Report::findings_of(Standard standard) const {
  std::vector<const Finding*> found;
  for (const Finding& finding : findings) {
    if (finding.rule.standard == standard) {
      found.push_back(&finding);
    }
  }
  return found;
}

std::string Report::reason_for(Standard standard) const {
  const Verdict verdict = verdict_of(standard);
  constexpr size_t kMostNamed = 6;
  std::vector<std::string> titles;
  const Finding* closest = nullptr;
  for (const Finding* finding : findings_of(standard)) {
    if (finding->verdict != verdict) {
      continue;
    }
    if (std::ranges::count(titles, finding->rule.title) == 0) {
      titles.push_back(finding->rule.title);
    }
    if (closest == nullptr || finding->value / finding->limit > closest->value / closest->limit) {
      closest = finding;
    }
  }
  if (verdict == Verdict::kNotAssessed || closest == nullptr) {
    return "No limit could be applied.";
  }
  if (verdict == Verdict::kPass) {
    return fmt::format("Closest to its limit: {}, at {:.0f} % of it.", closest->rule.title,
                       100 * closest->value / closest->limit);
  }
  if (verdict == Verdict::kIncomplete) {
    return "No limit has failed, but there are too few data to say that all hold." +
           share_measured(*this);
  }
  const bool is_assumed =
      !knows_short_circuit_ratio && closest->rule.topic == Topic::kCurrentHarmonics;
  const size_t more = titles.size() - std::min(titles.size(), kMostNamed);
  titles.resize(titles.size() - more);
  return fmt::format("Exceeded: {}{}.{}{}", fmt::join(titles, "; "),
                     more > 0 ? fmt::format("; and {} more", more) : "",
                     is_assumed ? " Isc/IL is not given, so these are the strictest limits." : "",
                     share_measured(*this));
}

Verdict Report::verdict_of(Standard standard) const {
  Verdict worst = Verdict::kNotAssessed;
  for (const Finding* finding : findings_of(standard)) {
    worst = std::max(worst, finding->verdict);
  }
  return worst;
}

Verdict Report::verdict() const {
  Verdict worst = Verdict::kNotAssessed;
  for (const Standard standard : standards) {
    worst = std::max(worst, verdict_of(standard));
  }
  return worst;
}

}  // namespace sagitta::report
