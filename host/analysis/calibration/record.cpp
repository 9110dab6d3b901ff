#include "host/analysis/calibration/record.hpp"

#include <fmt/format.h>

#include "host/analysis/report/html/parts.hpp"
#include "host/base/text.hpp"
#include "host/base/version.hpp"
#include "host/settings/calibration.hpp"

namespace sagitta::calibration {
namespace {

using Cells = std::vector<std::string>;

std::string row_of(const Cells& cells, std::string_view tag = "td", std::string_view style = "") {
  std::string html = style.empty() ? "<tr>" : fmt::format(R"(<tr class="{}">)", style);
  for (const std::string& cell : cells) {
    html += fmt::format("<{0}>{1}</{0}>", tag, escape_html(cell));
  }
  return html + "</tr>\n";
}

std::string table_of(const Cells& headings, const std::string& rows) {
  return report::table(row_of(headings, "th"), rows);
}

std::string summary_of(const Record& record) {
  const auto or_none = [](const std::string& text) {
    return text.empty() ? "none" : text;
  };
  const bool has_passed = record.has_passed();
  std::string html = fmt::format(
      "<div class=\"verdicts\"><div class=\"{}\"><strong>{}</strong><p>{}</p></div></div>\n<ul>\n",
      has_passed ? "pass" : "fail", has_passed ? "Passed" : "Failed",
      has_passed ? "The new calibration holds at every check, and is in force."
                 : "The new calibration fails a check, so the one before is in force again.");
  for (const auto& [label, text] : std::vector<std::pair<std::string, std::string>>{
           {"Instrument", fmt::format("{}, at {}", record.before.name, record.address)},
           {"Serial number", or_none(record.before.site.serial_number)},
           {"Time", format_seconds(record.time)},
           {"User", or_none(record.user)},
           {"Reference", record.plan.reference},
           {"Calibration before", or_none(describe_calibration(record.before))},
           {"New calibration", describe_calibration(record.after)}}) {
    html += fmt::format("<li>{}: {}</li>\n", label, escape_html(text));
  }
  return html + (record.is_simulated ? "<li>The signal was simulated.</li>\n" : "") + "</ul>\n";
}

std::string constants_of(const Record& record) {
  std::string rows;
  for (const uint32_t input : record.plan.inputs) {
    Cells cells{std::string(kInputNames.at(input))};
    for (const auto& [member, decimals] :
         {std::pair(&Config::gains, 6), std::pair(&Config::offsets, 0),
          std::pair(&Config::phase_corrections, 3)}) {
      for (const Config* config : {&record.before, &record.after}) {
        cells.push_back(fmt::format("{:.{}f}", (config->*member).at(input), decimals));
      }
    }
    rows += row_of(cells);
  }
  return table_of(
      {"Input", "Gain before", "after", "Offset before", "after", "Phase before, °", "after"},
      rows);
}

std::string response_of(const Record& record) {
  Response curves = record.after.response;
  std::erase_if(curves, [](const ResponseCurve& curve) { return curve.name != kFrontEndCurve; });
  Cells headings{"Hz"};
  for (const uint32_t input : record.plan.inputs) {
    headings.emplace_back(kInputNames.at(input));
  }
  std::string gains;
  std::string phases;
  for (const int order : record.plan.orders) {
    const double hertz = order * record.plan.nominal.hertz;
    Cells gain_cells{fmt::format("{:g}", hertz)};
    Cells phase_cells = gain_cells;
    for (const uint32_t input : record.plan.inputs) {
      const Transfer transfer = transfer_of(curves, input, hertz);
      gain_cells.push_back(fmt::format("{:.5f}", transfer.gain));
      phase_cells.push_back(fmt::format("{:.2f}", transfer.degrees));
    }
    gains += row_of(gain_cells);
    phases += row_of(phase_cells);
  }
  if (gains.empty()) {
    return "<p>The response was not measured.</p>\n";
  }
  return "<h3>Gain of the front end</h3>\n" + table_of(headings, gains) +
         "<h3>Phase of the front end, in degrees</h3>\n" + table_of(headings, phases);
}

std::string steps_of(const std::vector<ComparedStep>& steps) {
  std::string html;
  for (const ComparedStep& step : steps) {
    std::string rows;
    for (const Comparison& one : step.comparisons) {
      const auto figure = [&one](double value) {
        return fmt::format("{:.4f} {}", value, one.unit);
      };
      rows +=
          row_of({one.input, one.quantity, figure(one.applied), figure(one.read),
                  figure(one.read - one.applied), figure(one.limit), one.holds() ? "yes" : "no"},
                 "td", one.holds() ? "" : "fail");
    }
    html += fmt::format("<h3>{}</h3>\n", escape_html(step.stimulus.in_words())) +
            table_of({"Input", "Quantity", "Applied", "Read", "Error", "Limit", "Holds"}, rows);
  }
  return html;
}

}  // namespace

bool Record::has_passed() const {
  return std::ranges::all_of(as_left, [](const ComparedStep& step) {
    return std::ranges::all_of(step.comparisons, &Comparison::holds);
  });
}

std::string to_html(const Record& record) {
  return fmt::format(
      "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<title>Calibration record</title>\n<style>{}</style>\n<h1>Calibration record</h1>\n{}"
      "<h2>Constants</h2>\n{}{}<h2>Readings before</h2>\n{}<h2>Readings after</h2>\n{}"
      "<footer><p>Made by Sagitta {}. The limits are half of those of IEC 61000-4-30 class A, and "
      "leave out the reference's own uncertainty. This is no certificate.</p></footer>\n</html>\n",
      report::style_sheet(), summary_of(record), constants_of(record), response_of(record),
      steps_of(record.as_found), steps_of(record.as_left), kProgramVersion);
}

}  // namespace sagitta::calibration
