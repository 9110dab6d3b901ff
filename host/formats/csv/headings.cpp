#include "host/formats/csv/headings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "host/base/text.hpp"
#include "host/formats/recording/channel_names.hpp"
#include "host/formats/text/numbers.hpp"
#include "host/formats/text/plain_number.hpp"

namespace sagitta::recording::csv {
namespace {

std::string without_brackets(std::string_view text) {
  const size_t first = text.find_first_not_of("[( ");
  return first == std::string_view::npos
             ? ""
             : std::string(text.substr(first, text.find_last_not_of("]) ") + 1 - first));
}

bool is_known_unit(std::string_view text) {
  return time_unit(text) || unit_named(text).is_electrical();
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

bool is_letter_or_digit(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0;
}

// A last word of one letter may as well be a phase, and says no more than the name does. "MV" is
// medium voltage. R and MATLAB make "Time..ms." and "Time_ms_" of "Time [ms]".
std::string unit_as_last_word(std::string_view name) {
  name = name.substr(0, name.find_last_not_of("._") + 1);
  const std::string word(name.substr(name.find_last_of("._ ") + 1));
  const bool is_unit =
      is_known_unit(word) && word.size() > 1 && to_lower(word) != "us" && word != "MV";
  const bool is_time = time_unit(word) && names_time({std::string(name), ""});
  return is_unit || is_time ? word : "";
}

// The number that ends "Bus 110 ", "0.4" or "0p4". That of "U1" or "CH12" belongs to the name, and
// so does any that touches a word and not the unit, as in "Bay1_kV".
std::optional<double> level_before_unit(std::string_view before, bool is_last_word) {
  const std::string_view text = before.substr(0, before.find_last_not_of(" ._-") + 1);
  size_t start = text.find_last_not_of(kDigits) + 1;
  if (start == text.size()) {
    return std::nullopt;
  }
  std::string number(text.substr(start));
  if (start > 1 && is_digit(text[start - 2]) && text.find_first_of(".,p", start - 1) == start - 1) {
    const size_t mark = start - 1;
    start = text.find_last_not_of(kDigits, mark - 1) + 1;
    number = fmt::format("{}.{}", text.substr(start, mark - start), number);
  }
  if (start > 0 && is_letter_or_digit(text[start - 1])) {
    constexpr std::array<std::string_view, 8> kNumbered{"u", "v", "i", "l", "ul", "vl", "il", "ch"};
    if (is_last_word || std::ranges::count(kNumbered, words_of(text.substr(0, start)).back()) > 0) {
      return std::nullopt;
    }
  }
  return parse_number(number);
}

// A unit with a prefix anywhere in a name, as in "Ua{kV}" or "kV_A", or the level that it belongs
// to. To mistake either would be an error of a thousand times.
std::optional<Heading> read_prefixed_unit(const std::string& name_cell) {
  const std::string_view name = name_cell;
  for (const std::string_view unit : {"kV", "KV", "kv", "mV", "kA", "mA"}) {
    const size_t start = name.rfind(unit);
    if (start == std::string_view::npos) {
      continue;
    }
    const std::string_view before = name.substr(0, start);
    const std::string_view after = name.substr(start + unit.size());
    const bool starts_a_word =
        before.empty() || !is_letter_or_digit(before.back()) || unit == "kV" || unit == "KV";
    if (!starts_a_word || (!after.empty() && is_letter_or_digit(after.front()))) {
      continue;
    }
    const ChannelKind named = kind_of_name(name);
    const bool agrees = named == ChannelKind::kOther || named == unit_named(unit).kind;
    const bool is_last_word = unit_as_last_word(name) == unit;
    const std::optional<double> number = level_before_unit(before, is_last_word);
    if (number && agrees) {
      return Heading{name_cell, "", Level{*number, std::string(unit), is_last_word}};
    }
    if (number || agrees) {
      return Heading{name_cell, agrees ? std::string(unit) : ""};
    }
  }
  return std::nullopt;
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
    return brackets_hold_unit(heading, name[open] == '[')
               ? heading
               : read_prefixed_unit(name_cell).value_or(Heading{name_cell, ""});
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
  const Heading by_last_word{name_cell, unit_as_last_word(name)};
  const std::string_view before = name.substr(0, name.rfind(by_last_word.unit));
  if (!by_last_word.unit.empty() && !level_before_unit(before, /*is_last_word=*/true)) {
    return by_last_word;
  }
  return read_prefixed_unit(name_cell).value_or(by_last_word);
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
