#include "host/analysis/report/html/parts.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/analysis/report/html/charts.hpp"
#include "host/base/text.hpp"
#include "host/base/version.hpp"

namespace sagitta::report {

std::string_view style_sheet() {
  return
#include "host/analysis/report/html/report.css.inc"
      ;
}

std::string begin_page(std::string_view title) {
  return fmt::format(R"(<!doctype html><html lang="en"><head><meta charset="utf-8">)"
                     R"(<meta name="viewport" content="width=device-width, initial-scale=1">)"
                     "<title>{}</title><style>{}</style></head><body>\n",
                     escape_html(title), style_sheet());
}

std::string end_page(std::string_view footnote) {
  return fmt::format(
      "<footer>Made by Sagitta {}, which is not certified. {}</footer></body></html>\n",
      kProgramVersion, footnote);
}

std::string class_of(Verdict verdict) {
  std::string name(verdict_name(verdict));
  std::ranges::replace(name, ' ', '-');
  return name;
}

std::string marked(Verdict verdict) {
  constexpr std::array kSigns{"–", "✓", "?", "✗"};
  return fmt::format("{} {}", kSigns.at(static_cast<size_t>(verdict)), verdict_name(verdict));
}

std::string begin_table(std::string_view head, std::string_view kind) {
  return fmt::format(R"(<div class="scroll"><table class="{}"><thead>{}</thead><tbody>)", kind,
                     head);
}

std::string table(std::string_view head, const std::string& rows, std::string_view kind) {
  return begin_table(head, kind).append(rows).append(kEndOfTable);
}

std::string list_of_notes(const Site& site, const std::vector<std::string>& notes) {
  std::string text = "<ul>";
  for (const auto& [name, value] : {std::pair{"Owner", site.owner},
                                    {"Location", site.location},
                                    {"Instrument", site.serial_number}}) {
    text += value.empty() ? "" : fmt::format("<li>{}: {}</li>", name, escape_html(value));
  }
  for (const std::string& note : notes) {
    text += "<li>" + escape_html(note) + "</li>";
  }
  return text + "</ul>\n";
}

std::string ride_through_figures(const Disturbances& found) {
  std::string text = R"(<div class="pair">)";
  const bool is_cut = std::ssize(found.points) < found.dip_count + found.swell_count;
  for (size_t index = 0; index < kCurves.size(); ++index) {
    text += fmt::format(
        "<figure>{}<figcaption>{}: {} beyond the curve (▲).{}</figcaption></figure>\n",
        ride_through_plot(kCurves.at(index), found), kCurves.at(index).name, found.beyond.at(index),
        is_cut ? fmt::format(" The first {} are drawn.", found.points.size()) : "");
  }
  return text + "</div>";
}

}  // namespace sagitta::report
