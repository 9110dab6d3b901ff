#include "host/formats/recording/units.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <string>

#include "host/base/text.hpp"

namespace sagitta::recording {
namespace {

using namespace std::chrono_literals;

// Units are compared in lower case, so "MV" is taken for millivolts, which recorders have.
// A file whose only Russian is in its units passes for Windows-1252, and "кВ" then reads "êÂ".
constexpr std::array<std::pair<std::string_view, double>, 13> kUnitPrefixes{{{"ê", 1e3},
                                                                             {"ª", 1e3},
                                                                             {"", 1},
                                                                             {"k", 1e3},
                                                                             {"kilo", 1e3},
                                                                             {"к", 1e3},
                                                                             {"К", 1e3},
                                                                             {"m", 1e-3},
                                                                             {"milli", 1e-3},
                                                                             {"м", 1e-3},
                                                                             {"u", 1e-6},
                                                                             {"\u00b5", 1e-6},
                                                                             {"\u03bc", 1e-6}}};
constexpr std::array<std::string_view, 8> kVoltNames{"Â",     "‚", "v", "volt",
                                                     "volts", "В", "в", "伏"};
constexpr std::array<std::string_view, 10> kAmpereNames{"À",      "€",       "a", "amp", "amps",
                                                        "ampere", "amperes", "А", "а",   "安"};
constexpr std::array<std::string_view, 10> kUnitQualifiers{
    "", "ac", "rms", "pk", "peak", "pri", "prim", "primary", "sec", "secondary"};

template <size_t Count>
bool spells_unit(std::string_view text, const std::array<std::string_view, Count>& names) {
  return std::ranges::any_of(names, [&](std::string_view name) {
    return text.starts_with(name) &&
           std::ranges::count(kUnitQualifiers, text.substr(name.size())) > 0;
  });
}

// In lower case, and without the marks that only part or shorten words.
std::string bare_unit(std::string_view text) {
  std::string bare = to_lower(trim(text));
  std::erase_if(bare,
                [](char c) { return std::string_view(" ._()").find(c) != std::string::npos; });
  return bare;
}

}  // namespace

Unit unit_named(std::string_view text) {
  const std::string bare = bare_unit(text);
  for (const auto& [prefix, factor] : kUnitPrefixes) {
    // "Ua" and "Uv" name the voltages of phases, so only a small u is a prefix.
    if (!bare.starts_with(prefix) || (prefix == "u" && trim(text) != "uV" && trim(text) != "uA")) {
      continue;
    }
    const std::string_view rest = std::string_view(bare).substr(prefix.size());
    if (spells_unit(rest, kVoltNames)) {
      return {ChannelKind::kVoltage, factor};
    }
    if (spells_unit(rest, kAmpereNames)) {
      return {ChannelKind::kCurrent, factor};
    }
  }
  return {};
}

std::optional<Duration> time_unit(std::string_view text) {
  static const std::map<std::string, Duration> units{{"s", 1s},
                                                     {"sec", 1s},
                                                     {"secs", 1s},
                                                     {"second", 1s},
                                                     {"seconds", 1s},
                                                     {"ms", 1ms},
                                                     {"msec", 1ms},
                                                     {"milliseconds", 1ms},
                                                     {"us", 1us},
                                                     {"usec", 1us},
                                                     {"\u00b5s", 1us},
                                                     {"\u03bcs", 1us},
                                                     {"microseconds", 1us},
                                                     {"ns", 1ns},
                                                     {"nanoseconds", 1ns}};
  const auto found = units.find(to_lower(trim(text)));
  return found != units.end() ? std::optional(found->second) : std::nullopt;
}

bool is_per_unit(std::string_view text) {
  const std::string bare = bare_unit(text);
  return bare == "pu" || bare == "p/u" || bare == "perunit" || bare == "ое";
}

bool is_foreign_unit(std::string_view text) {
  constexpr std::array<std::string_view, 27> kForeign{
      "deg", "degree", "degrees", "rad",  "hz",   "khz", "hz/s", "w",   "kw",
      "mw",  "var",    "kvar",    "mvar", "va",   "kva", "mva",  "ohm", "ohms",
      "%",   "db",     "rpm",     "degc", "text", "Гц",  "Вт",   "Ом",  "град"};
  const std::string bare = bare_unit(text);
  return bare.starts_with("°") || time_unit(bare) || std::ranges::count(kForeign, bare) > 0;
}

}  // namespace sagitta::recording
