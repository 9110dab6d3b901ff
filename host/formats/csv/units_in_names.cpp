#include "host/formats/csv/units_in_names.hpp"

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

enum class Script : uint8_t { kNone, kLatin, kOther };

Script script_of(char c) {
  const auto byte = static_cast<unsigned char>(c);
  if (byte >= 0x80) {
    return Script::kOther;
  }
  return std::isalpha(byte) != 0 ? Script::kLatin : Script::kNone;
}

// The runs of letters of one script, the last first.
std::vector<std::string_view> letters_from_the_end(std::string_view name) {
  std::vector<std::string_view> runs;
  while (!name.empty()) {
    const Script script = script_of(name.back());
    size_t start = name.size() - 1;
    while (start > 0 && script_of(name[start - 1]) == script) {
      --start;
    }
    if (script != Script::kNone) {
      runs.push_back(name.substr(start));
    }
    name = name.substr(0, start);
  }
  return runs;
}

// "MV" and "MVAC" are no millivolts.
bool says_medium_voltage(std::string_view word) {
  return word.starts_with("MV");
}

// Only with kilo or milli, since "uV" may be phase V. "KA" or "MA" may be a station's code.
bool is_prefixed_unit(std::string_view word) {
  constexpr std::array<std::string_view, 7> kLookAlike{"Mv", "KA", "Ka", "ka", "MA", "Ma", "ma"};
  const double factor = unit_named(word).factor;
  return (factor == 1e3 || factor == 1e-3) && !says_medium_voltage(word) &&
         std::ranges::count(kLookAlike, word) == 0;
}

// The letters themselves, or their end as in "UaKV" and "IamA", but not in "SystemA" or in "IkA",
// which may be phase A of Ik.
std::string_view prefixed_unit_of(std::string_view letters) {
  if (is_prefixed_unit(letters)) {
    return letters;
  }
  const std::string_view stem = letters.substr(0, std::max<size_t>(letters.size(), 2) - 2);
  const std::string_view end = letters.substr(stem.size());
  const bool is_symbol = stem.size() == 2 && kind_of_name(stem) != ChannelKind::kOther;
  return end == "kV" || end == "KV" || (is_symbol && is_prefixed_unit(end)) ? end : "";
}

// A last word of one letter may as well be a phase, also in "Voltage (phase A)". R and
// MATLAB make "Time..ms." and "Time_ms_" of "Time [ms]".
std::string unit_as_last_word(std::string_view name) {
  name = name.substr(0, name.find_last_not_of("._") + 1);
  const std::string word(name.substr(name.find_last_of("._ ") + 1));
  const bool is_unit = is_known_unit(word) && word.size() > 1 && !word.ends_with(')') &&
                       to_lower(word) != "us" && !says_medium_voltage(word);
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
  if (start > 0 && script_of(text[start - 1]) == Script::kLatin) {
    constexpr std::array<std::string_view, 8> kNumbered{"u", "v", "i", "l", "ul", "vl", "il", "ch"};
    if (is_last_word || std::ranges::count(kNumbered, words_of(text.substr(0, start)).back()) > 0) {
      return std::nullopt;
    }
  }
  return parse_number(number);
}

}  // namespace

bool is_known_unit(std::string_view text) {
  return time_unit(text) || unit_named(text).is_electrical();
}

Heading read_unit_in_name(const std::string& name) {
  const std::string last_word = unit_as_last_word(name);
  // A unit may be typed half in Latin and half in Cyrillic, which the search below would part.
  const bool mixes_scripts = letters_from_the_end(last_word).size() > 1;
  if (!last_word.empty() && (mixes_scripts || !is_prefixed_unit(last_word))) {
    return {name, last_word};
  }
  const ChannelKind named = kind_of_name(name);
  for (const std::string_view letters : letters_from_the_end(name)) {
    const std::string_view unit = prefixed_unit_of(letters);
    // A name such as "KV1" is that of a relay.
    if (unit.empty() || is_digit(*std::to_address(unit.end()))) {
      continue;
    }
    const bool is_last_word = unit == last_word;
    const bool agrees = named == ChannelKind::kOther || named == unit_named(unit).kind;
    const std::string_view before(name.c_str(), std::to_address(unit.begin()));
    const std::optional<double> level = level_before_unit(before, is_last_word);
    if (level && agrees) {
      return {name, "", Level{*level, std::string(unit), is_last_word}};
    }
    if (!level && (agrees || is_last_word)) {
      return {name, std::string(unit)};
    }
  }
  return {name, ""};
}

}  // namespace sagitta::recording::csv
