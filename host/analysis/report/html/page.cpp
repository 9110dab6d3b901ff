#include "host/analysis/report/html/page.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/analysis/report/html/charts.hpp"
#include "host/analysis/report/html/parts.hpp"
#include "host/base/text.hpp"
#include "host/measure/events/sentence.hpp"

namespace sagitta::report {
namespace {

using Findings = std::vector<const Finding*>;

std::string figure(double value, std::string_view unit = "") {
  if (std::isnan(value)) {
    return "–";
  }
  return fmt::format("{:.3f}{}{}", value, unit.empty() ? "" : " ", unit);
}

std::string_view interval_name(Period period) {
  constexpr std::array kNames{"3 s", "10 s", "10 min", "2 h"};
  return kNames.at(static_cast<size_t>(period));
}

std::string criterion_of(const Rule& rule) {
  const std::string values = fmt::format("{} values", interval_name(rule.period));
  if (rule.percentile == 100) {
    return "all " + values;
  }
  return fmt::format("{:g} % of {} {}’s {}", rule.percentile,
                     rule.span == Span::kWhole ? "the" : "a", span_name(rule.span), values);
}

std::string limit_of(const Finding& finding) {
  return fmt::format("{:.4g}{}{}", finding.limit, finding.rule.is_changed ? "*" : "",
                     finding.is_recalled() ? "†" : "");
}

std::string heading(const Report& report) {
  const Setup& setup = report.setup;
  std::string text = fmt::format(
      "<h1>{}</h1><p>Power quality from {} to {}. {}, {}, {}, {} Hz.</p>"
      R"(<div class="verdicts">)",
      escape_html(setup.config.name), local_time(report.start, report.zone),
      local_time(report.end, report.zone), voltage_level_name(level_of(setup)),
      wiring_name(setup.grid.wiring), describe_nominal_voltage(setup.grid),
      setup.grid.nominal_frequency);
  for (const Standard standard : report.standards) {
    const Verdict verdict = report.verdict_of(standard);
    text +=
        fmt::format(R"(<div class="{}">{}<strong>{}</strong><p>{}</p></div>)", class_of(verdict),
                    standard_name(standard), marked(verdict), report.reason_for(standard));
  }
  return text + "</div>" + list_of_notes(setup.config.site, report.notes);
}

std::string limits_table(const Findings& findings) {
  std::string rows;
  for (const Finding* finding : findings) {
    const Rule& rule = finding->rule;
    if (!rule.is_of_one_order()) {
      rows += fmt::format(
          R"(<tr><td>{}</td><td class="words {}">{}</td><td class="words">{}</td><td>{}</td>)"
          "<td>{} {}</td><td>{}</td><td>{}</td></tr>\n",
          rule.title, class_of(finding->verdict), marked(finding->verdict), criterion_of(rule),
          figure(finding->value, rule.unit()), limit_of(*finding), rule.unit(),
          figure(finding->margin()), conductors_of(finding->phase));
    }
  }
  return table(R"(<tr><th>Quantity</th><th class="words">Verdict</th><th class="words">Must hold )"
               "for</th><th>Measured</th><th>Limit</th><th>Margin</th><th>Phase</th></tr>",
               rows);
}

// A topic's findings by harmonic order. Those of one order follow the table of rules.
std::map<int, Findings> orders_of(const Findings& findings, Topic topic) {
  std::map<int, Findings> orders;
  for (const Finding* finding : findings) {
    if (finding->rule.topic == topic && finding->rule.is_of_one_order() &&
        finding->verdict != Verdict::kNotAssessed) {
      orders[finding->rule.first_order].push_back(finding);
    }
  }
  return orders;
}

std::string_view title_of(Topic topic) {
  return topic == Topic::kVoltageHarmonics ? "Voltage harmonics" : "Current harmonics";
}

std::string harmonics_chart(const std::map<int, Findings>& orders, Topic topic) {
  Findings weekly;
  for (const auto& [order, findings] : orders) {
    weekly.push_back(findings.front());
  }
  return fmt::format(
      "<figure><div class=\"scroll bars\">{}</div><figcaption>{} by order: the value that {} do "
      "not exceed, as a share of its "
      "limit.</figcaption></figure>\n",
      harmonic_bars(weekly), title_of(topic), criterion_of(weekly.front()->rule));
}

std::string harmonics_table(const std::map<int, Findings>& orders) {
  std::string criteria;
  std::string columns;
  for (const Finding* finding : orders.begin()->second) {
    criteria += fmt::format(R"(<th colspan="3">{}</th>)", criterion_of(finding->rule));
    columns += "<th>Measured</th><th>Limit</th><th>Margin</th>";
  }
  std::string rows;
  for (const auto& [order, findings] : orders) {
    const Verdict worst = std::ranges::max(findings, {}, &Finding::verdict)->verdict;
    rows += fmt::format(R"(<tr><td>{}</td><td class="words {}">{}</td>)", order, class_of(worst),
                        marked(worst));
    for (const Finding* finding : findings) {
      rows +=
          fmt::format(R"(<td>{}</td><td>{}</td><td class="{}">{}</td>)", figure(finding->value),
                      limit_of(*finding), class_of(finding->verdict), figure(finding->margin()));
    }
    rows += "</tr>\n";
  }
  return table(fmt::format(R"(<tr><td colspan="2"></td>{}</tr>)"
                           R"(<tr><th>Order</th><th class="words">Verdict</th>{}</tr>)",
                           criteria, columns),
               rows, "orders");
}

std::string count_table(std::string_view title, const CountTable& counts, double first_up_to) {
  std::string head = fmt::format("<tr><th>{}</th>", title);
  for (const double seconds : counts.columns_up_to_s) {
    head += fmt::format("<th>≤ {:g} s</th>", seconds);
  }
  std::string rows;
  for (size_t row = 0; row < counts.counts.size(); ++row) {
    const double from = counts.rows_from_percent[row];
    const double to = row == 0 ? first_up_to : counts.rows_from_percent[row - 1];
    rows += fmt::format(
        "<tr><td>{}</td><td>{}</td></tr>",
        std::isinf(to) ? fmt::format("≥ {:g} %", from) : fmt::format("{:g} to {:g} %", from, to),
        fmt::join(counts.counts[row], "</td><td>"));
  }
  return table(head + "</tr>", rows);
}

std::string disturbances_section(const Disturbances& found) {
  return fmt::format(
      "<h2>Dips, swells and interruptions</h2><p>They have no limits, and no part in the verdict. "
      "Dips: {}; swells: {}; of both, outside the tables: {}. Interruptions of up to 3 min: {}; "
      R"(longer: {}.</p><div class="pair">{}{}</div>{})",
      found.dip_count, found.swell_count, found.dips.outside + found.swells.outside,
      found.short_interruptions, found.long_interruptions,
      count_table("Dips", found.dips, Disturbances::kShallowestDip),
      count_table("Swells", found.swells, INFINITY), ride_through_figures(found));
}

std::string coverage_section(const Report& report) {
  std::string rows;
  for (const Coverage& counts : report.coverage) {
    const int64_t measured = std::min(counts.usable + counts.flagged, counts.expected);
    rows += fmt::format(
        "<tr><td>{}</td><td>{}</td><td>{}</td><td>{}</td><td>{}</td><td>{:.1f} %</td></tr>",
        interval_name(counts.period), counts.expected, counts.usable, counts.flagged,
        counts.expected - measured,
        100.0 * static_cast<double>(measured) / static_cast<double>(counts.expected));
  }
  std::vector<std::string> runs;
  runs.reserve(report.flagged.size());
  for (const auto& [start, end] : report.flagged) {
    runs.push_back(fmt::format("{} for {} min", local_time(start, report.zone),
                               (end - start) / std::chrono::minutes(1)));
  }
  return fmt::format(
      "<section><h2>Data coverage</h2><p>A limit passes only if {:g} % of its intervals were "
      "measured, and "
      "{:g} % of each week or day is usable. Flagged intervals, which a dip, a swell, an "
      "interruption or a gap touched, are left out.</p>{}<p>{}: {}.</p></section>\n",
      100 * kLeastMeasuredShare, 100 * kLeastUnflaggedShare,
      table("<tr><th>Interval</th><th>Expected</th><th>Usable</th><th>Flagged</th><th>Missing</th>"
            "<th>Measured</th></tr>",
            rows),
      runs.size() < Report::kMostListed ? "Flagged 10 min intervals"
                                        : "The first flagged 10 min intervals",
      runs.empty() ? "none" : fmt::format("{}", fmt::join(runs, "; ")));
}

}  // namespace

std::string to_html(const Report& report) {
  std::string body = heading(report);
  std::string annex;
  for (const Standard standard : report.standards) {
    const Findings findings = report.findings_of(standard);
    body += fmt::format("<h2>{}</h2>{}", standard_name(standard), limits_table(findings));
    for (const Topic topic : {Topic::kVoltageHarmonics, Topic::kCurrentHarmonics}) {
      if (const std::map<int, Findings> orders = orders_of(findings, topic); !orders.empty()) {
        body += harmonics_chart(orders, topic);
        annex += fmt::format("<h3>{}: {}, in percent</h3>{}", standard_name(standard),
                             to_lower(title_of(topic)), harmonics_table(orders));
      }
    }
  }
  body += disturbances_section(report.disturbances) + coverage_section(report);
  body += annex.empty() ? "" : "<h2>Harmonics by order</h2>" + annex;
  return begin_page("Power quality: " + report.setup.config.name) + body +
         end_page(
             "The limits follow public summaries. Without an edition, EN 50160 is that of 2010 and "
             "IEEE 519 that of 2022. Each value is that of the worst phase, in the worst week or "
             "day.");
}

}  // namespace sagitta::report
