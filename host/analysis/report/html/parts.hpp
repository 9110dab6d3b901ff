// The parts of which every page for print is made.
#pragma once

#include <string>
#include <string_view>

#include "host/analysis/report/report.hpp"
#include "host/settings/config.hpp"

namespace sagitta::report {

// The text of a page's one style element, for a content security policy to name.
std::string_view style_sheet();

// All that precedes and follows the body. `title` is plain text, and `footnote` HTML.
std::string begin_page(std::string_view title);
std::string end_page(std::string_view footnote);

// A verdict's class in the style sheet, and its name with a sign, so that it reads without colour.
std::string class_of(Verdict verdict);
std::string marked(Verdict verdict);

// Around a table's rows. `head` is HTML, and `kind` a class of the style sheet.
std::string begin_table(std::string_view head, std::string_view kind = "");
constexpr std::string_view kEndOfTable = "</tbody></table></div>\n";
std::string table(std::string_view head, const std::string& rows, std::string_view kind = "");

// The owner, the place and the instrument, as far as they are set, and then the notes.
std::string list_of_notes(const Site& site, const std::vector<std::string>& notes);

// The dips and swells against ITIC and SEMI F47, side by side.
std::string ride_through_figures(const Disturbances& found);

}  // namespace sagitta::report
