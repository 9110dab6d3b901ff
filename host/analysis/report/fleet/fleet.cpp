#include "host/analysis/report/fleet/fleet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace sagitta::report {
namespace {

constexpr size_t kMostItems = 10'000;
constexpr double kLargest = 1e15;

// Relays and instruments without GPS disagree about the time.
constexpr std::chrono::seconds kClockTolerance(1);

Verdict verdict_in(const JsonField& object) {
  const JsonField field = object.at("verdict");
  for (const Verdict verdict :
       {Verdict::kNotAssessed, Verdict::kPass, Verdict::kIncomplete, Verdict::kFail}) {
    if (field.text() == verdict_name(verdict)) {
      return verdict;
    }
  }
  field.fail("expected a verdict");
}

// On few data a limit may be exceeded without having failed, so one that has failed comes first.
std::optional<WorstMargin> worst_margin_in(const JsonField& report) {
  std::optional<WorstMargin> worst;
  std::pair<bool, double> highest(false, -kLargest);
  for (const JsonField& finding : report.at("limits").items(kMostItems)) {
    const std::optional<JsonField> measured = finding.find("value");
    if (!measured) {
      continue;
    }
    const double value = measured->number(-kLargest, kLargest);
    const double limit = finding.at("limit").number(1 / kLargest, kLargest);
    const std::pair rank(verdict_in(finding) == Verdict::kFail, value / limit);
    if (rank > highest) {
      highest = rank;
      worst = {finding.at("standard").text(), finding.at("title").text(), finding.at("unit").text(),
               value, limit};
    }
  }
  return worst;
}

std::string reason_in(const JsonField& report) {
  std::string text;
  for (const JsonField& standard : report.at("standards").items(kMostItems)) {
    if (verdict_in(standard) == verdict_in(report)) {
      text += fmt::format("{}{}: {}", text.empty() ? "" : " ", standard.at("name").text(),
                          standard.at("reason").text());
    }
  }
  return text;
}

Utc end_of(const Dip& dip) {
  return dip.start + std::chrono::round<Duration>(std::chrono::duration<double>(dip.seconds));
}

}  // namespace

FleetSite FleetSite::read(const std::string& source, const JsonField& report) {
  const std::string name = report.at("name").text();
  FleetSite site{.source = source,
                 .name = name == Config().name ? source : name,
                 .verdict = verdict_in(report),
                 .reason = reason_in(report),
                 .start = report.at("start").time(),
                 .end = report.at("end").time(),
                 .is_simulated = report.at("simulated").boolean(),
                 .worst = worst_margin_in(report)};
  const std::vector<JsonField> points = report.at("points").items(kMostItems);
  for (const JsonField& point : points) {
    const Dip dip{point.at("start").time(), point.at("duration_s").number(0, 1e9),
                  point.at("magnitude").number(0, kLargest)};
    if (dip.percent < 100) {
      site.dips.push_back(dip);
    }
  }
  std::ranges::sort(site.dips, {}, &Dip::start);
  if (points.size() < Disturbances::kMostPoints) {
    site.sarfi = sarfi_of(site.dips);
  }
  return site;
}

// Only a dip's first seconds join it to others, or an outage would swallow all dips elsewhere.
std::vector<SharedDip> shared_dips(const std::vector<FleetSite>& sites) {
  constexpr std::chrono::seconds kLongestReach(3);
  std::vector<std::pair<const FleetSite*, Dip>> all;
  for (const FleetSite& site : sites) {
    for (const Dip& dip : site.dips) {
      all.emplace_back(&site, dip);
    }
  }
  std::ranges::sort(all, {}, [](const auto& one) { return one.second.start; });

  std::vector<SharedDip> found;
  for (auto next = all.begin(); next != all.end();) {
    const Utc start = next->second.start;
    std::map<const FleetSite*, Dip> deepest;
    for (Utc end = start; next != all.end() && next->second.start <= end + kClockTolerance;
         ++next) {
      const auto& [site, dip] = *next;
      end = std::max(end, std::min<Utc>(end_of(dip), dip.start + kLongestReach));
      Dip& kept = deepest.try_emplace(site, dip).first->second;
      kept = dip.percent < kept.percent ? dip : kept;
    }
    if (deepest.size() > 1) {
      SharedDip& shared = found.emplace_back(SharedDip{start, {deepest.begin(), deepest.end()}});
      std::ranges::sort(shared.seen, {},
                        [](const auto& one) { return std::pair(one.second.percent, one.first); });
    }
  }
  return found;
}

}  // namespace sagitta::report
