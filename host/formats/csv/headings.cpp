#include "host/formats/csv/headings.hpp"

#include <algorithm>
#include <array>

#include "host/base/text.hpp"
#include "host/formats/csv/units_in_names.hpp"
#include "host/formats/recording/channel_names.hpp"
#include "host/formats/text/numbers.hpp"

namespace sagitta::recording::csv {
namespace {

std::string without_brackets(std::string_view text) {
  const size_t first = text.find_first_not_of("[( ");
  return first == std::string_view::npos
             ? ""
             : std::string(text.substr(first, text.find_last_not_of("]) ") + 1 - first));
}

// Such as "-", "[-]" or "n/a", for a column that has no unit.
bool is_placeholder(std::string_view cell) {
  return says_missing(without_brackets(cell));
}

// Single letters may be phases: "A" is no unit of a voltage, and "U" and "B" are none at all.
bool may_be_unit_of(const std::string& name, const std::string& unit) {
  if (is_placeholder(unit) || is_per_unit(unit)) {
    return true;
  }
  const ChannelKind kind = kind_of_name(name);
  if (is_known_unit(unit) || is_foreign_unit(unit)) {
    return kind == ChannelKind::kOther || kind == unit_named(unit).kind || unit.size() > 1;
  }
  return kind_of_name(unit) == ChannelKind::kOther && to_lower(unit) != "b";
}

// Round brackets also hold a phase, as in "Voltage (A)", a node, as in "V(n001)", or an index.
bool brackets_hold_unit(const Heading& heading, bool are_square) {
  const bool is_voltage = kind_of_name(heading.name) == ChannelKind::kVoltage;
  if (is_voltage && unit_named(heading.unit).kind == ChannelKind::kCurrent) {
    return false;
  }
  // A simulator writes "V(s)" or "I(a)" for a node.
  const bool is_node = !are_square && heading.name.size() == 1 &&
                       kind_of_name(heading.name) != ChannelKind::kOther &&
                       heading.unit.size() == 1 && heading.unit == to_lower(heading.unit);
  const bool is_unit =
      is_known_unit(heading.unit) || is_per_unit(heading.unit) || is_foreign_unit(heading.unit);
  const bool may_be_unit =
      are_square && !spells_phases(to_lower(heading.unit)) && !parse_integer(heading.unit);
  return (is_unit && !is_node) || may_be_unit;
}

// The "V" of "CH1V"; empty for any other name.
std::string_view unit_after_channel_number(std::string_view name) {
  const size_t end = name.find_first_not_of(kDigits, 2);
  const bool is_numbered = to_lower(name).starts_with("ch") && end > 2 && end < name.size();
  return is_numbered && unit_named(name.substr(end)).is_electrical() ? name.substr(end) : "";
}

}  // namespace

Heading read_heading(const std::string& name_cell, const std::string& unit_cell) {
  const std::string_view name = name_cell;
  const auto cut_at = [&](size_t start, size_t length) {
    return Heading{std::string(trim(name.substr(0, start))),
                   without_brackets(name.substr(start + length))};
  };
  if (!unit_cell.empty()) {
    const Heading alone = is_placeholder(unit_cell) ? read_heading(name_cell, "") : Heading();
    return alone.unit.empty() ? Heading{name_cell, without_brackets(unit_cell)} : alone;
  }
  if (const size_t open = name.find_last_of("[(");
      open != std::string_view::npos && name.find_last_of("])") == name.size() - 1) {
    const Heading heading = cut_at(open, 0);
    return brackets_hold_unit(heading, name[open] == '[') ? heading : read_unit_in_name(name_cell);
  }
  if (name.starts_with("in ") && is_known_unit(name.substr(3))) {
    return cut_at(0, 3);
  }
  if (const std::string_view unit = unit_after_channel_number(name); !unit.empty()) {
    return {name_cell, std::string(unit)};
  }
  for (const std::string_view joint : {"/", " in "}) {
    if (const size_t at = name.rfind(joint);
        at != std::string_view::npos && is_known_unit(cut_at(at, joint.size()).unit)) {
      return cut_at(at, joint.size());
    }
  }
  return read_unit_in_name(name_cell);
}

// Phases alone, as "A,B,C", are no units.
bool is_row_of_units(const std::vector<std::string>& cells) {
  const auto known = std::ranges::count_if(cells, [](const std::string& cell) {
    const std::string unit = without_brackets(cell);
    return is_known_unit(unit) || is_per_unit(unit) || to_lower(unit) == "sequence";
  });
  return 2 * known > std::ssize(cells) - std::ranges::count_if(cells, is_placeholder);
}

bool are_units_of(const std::vector<std::string>& names, const std::vector<std::string>& cells) {
  bool one_agrees = false;
  bool one_is_electrical = false;
  for (size_t column = 0; column < std::min(names.size(), cells.size()); ++column) {
    const std::string& name = names[column];
    const std::string unit = without_brackets(cells[column]);
    if (!may_be_unit_of(name, unit)) {
      return false;
    }
    const Unit named = unit_named(unit);
    one_is_electrical = one_is_electrical || named.is_electrical();
    one_agrees = one_agrees || (named.is_electrical() && named.kind == kind_of_name(name)) ||
                 (time_unit(unit) && names_time({name, ""}));
  }
  return one_agrees && one_is_electrical;
}

bool is_rule(const std::vector<std::string>& cells) {
  const auto is_drawn = [](const std::string& cell) {
    return is_placeholder(cell) || cell.find_first_not_of("-=_*+:| ") == std::string::npos;
  };
  return !cells.empty() && std::ranges::all_of(cells, is_drawn);
}

bool names_signal(const Heading& heading) {
  return kind_of_name(heading.name) != ChannelKind::kOther ||
         unit_named(heading.unit).is_electrical();
}

bool names_time(const Heading& heading) {
  constexpr std::array<std::string_view, 11> kWords{
      "time",  "timestamp", "timestamps", "datetime", "seconds", "zeit",
      "tempo", "temps",     "tiempo",     "elapsed",  "epoch"};
  const std::vector<std::string> words = words_of(heading.name);
  const bool is_t = to_lower(heading.name) == "t" ||
                    (words.size() == 2 && words[0] == "t" && time_unit(words[1]));
  return time_unit(heading.unit) || is_t ||
         std::ranges::find_first_of(words, kWords) != words.end();
}

bool names_row_number(const Heading& heading) {
  constexpr std::array<std::string_view, 10> kWords{"",      "n",   "no",     "nr",      "id",
                                                    "index", "row", "sample", "samples", "unnamed"};
  return to_lower(heading.unit) == "sequence" ||
         (std::ranges::count(kWords, words_of(heading.name).front()) > 0 && heading.unit.empty());
}

}  // namespace sagitta::recording::csv
