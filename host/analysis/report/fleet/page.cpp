#include <fmt/format.h>

#include <algorithm>

#include "host/analysis/report/fleet/views.hpp"
#include "host/analysis/report/html/parts.hpp"
#include "host/base/text.hpp"

namespace sagitta::report {
namespace {

std::string margin_cells(const FleetSite& site) {
  if (!site.worst) {
    return R"(<td class="words">–</td><td>–</td>)";
  }
  const WorstMargin& worst = *site.worst;
  return fmt::format(
      R"(<td class="words">{0}, {1}: {2:.3f} of {3:.4g} {4}</td><td>{5:.3f} {4}</td>)",
      escape_html(worst.standard), escape_html(worst.title), worst.value, worst.limit,
      escape_html(worst.unit), worst.limit - worst.value);
}

std::string table_of_verdicts(const std::vector<FleetSite>& sites) {
  std::string rows;
  for (const FleetSite& site : sites) {
    rows += fmt::format("<tr><td>{}{}</td>", escape_html(site.name),
                        site.is_simulated ? " (simulated)" : "");
    rows += site.error.empty()
                ? fmt::format(R"(<td class="words {}">{}</td>{}<td class="words">{}</td>)",
                              class_of(site.verdict), marked(site.verdict), margin_cells(site),
                              escape_html(site.reason))
                : fmt::format(R"(<td class="words incomplete">no report</td>)"
                              R"(<td class="words" colspan="3">{}</td>)",
                              escape_html(site.error));
    rows += "</tr>\n";
  }
  return table(R"(<tr><th>Site</th><th class="words">Verdict</th><th class="words">Worst limit)"
               R"(</th><th>Margin</th><th class="words">Reason</th></tr>)",
               rows);
}

std::string table_of_sarfi(const std::vector<FleetSite>& sites, const TimeZone& zone) {
  std::string rows;
  for (const FleetSite& site : sites) {
    if (!site.error.empty()) {
      continue;
    }
    const std::string counts =
        site.sarfi ? fmt::format("<td>{}</td><td>{}</td>",
                                 fmt::join(site.sarfi->below, "</td><td>"), site.sarfi->beyond_itic)
                   : R"(<td colspan="6">Too many events; take a shorter period</td>)";
    rows += fmt::format(R"(<tr><td>{}</td><td class="words">{} to {}</td>{}</tr>)",
                        escape_html(site.name), local_time(site.start, zone),
                        local_time(site.end, zone), counts);
  }
  return table(fmt::format(R"(<tr><th>Site</th><th class="words">Period</th><th>&lt; {} %</th>)"
                           "<th>ITIC</th></tr>",
                           fmt::join(Sarfi::kThresholds, " %</th><th>&lt; ")),
               rows);
}

std::string table_of_incidents(const std::vector<FleetSite>& sites, const TimeZone& zone) {
  std::string rows;
  for (const SharedDip& shared : shared_dips(sites)) {
    std::vector<std::string> seen;
    seen.reserve(shared.seen.size());
    for (const auto& [site, dip] : shared.seen) {
      seen.push_back(fmt::format("{}: {:.1f} % for {:.3f} s", escape_html(site->name), dip.percent,
                                 dip.seconds));
    }
    rows += fmt::format(R"(<tr><td>{}</td><td class="words">{}</td><td class="words">{}</td></tr>)",
                        local_time(shared.start, zone), seen.front(),
                        fmt::join(std::span(seen).subspan(1), "; "));
  }
  return rows.empty() ? "<p>There are none.</p>"
                      : table(R"(<tr><th>Time</th><th class="words">Deepest</th>)"
                              R"(<th class="words">Also seen</th></tr>)",
                              rows);
}

}  // namespace

std::string fleet_html(const std::vector<FleetSite>& sites, const TimeZone& zone) {
  const std::string title = fmt::format("Power quality at {} sites", sites.size());
  const auto count = [&sites](Verdict verdict) {
    return std::ranges::count_if(sites, [verdict](const FleetSite& site) {
      return site.error.empty() && site.verdict == verdict;
    });
  };
  const auto silent =
      std::ranges::count_if(sites, [](const FleetSite& site) { return !site.error.empty(); });
  return begin_page(title) +
         fmt::format(
             "<h1>{}</h1><p>Pass: {}; fail: {}; incomplete: {}; no report: {}.</p>{}"
             "<h2>SARFI</h2><p>Dips below each level, and beyond the ITIC curve, in each site's "
             "period. Dips within a minute count once.</p>{}"
             "<h2>Dips that several sites saw</h2>{}",
             title, count(Verdict::kPass), count(Verdict::kFail), count(Verdict::kIncomplete),
             silent, table_of_verdicts(sites), table_of_sarfi(sites, zone),
             table_of_incidents(sites, zone)) +
         end_page(
             "The limits follow public summaries of the standards. A site's own report marks those "
             "that are only recalled.");
}

}  // namespace sagitta::report
