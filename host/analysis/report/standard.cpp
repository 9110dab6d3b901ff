#include "host/analysis/report/standard.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <string>

#include "host/base/text.hpp"

namespace sagitta::report {
namespace {

struct Naming {
  std::string_view name;
  std::string_view edition;  // May follow the name
};

// In the order of Standard.
constexpr std::array<Naming, 6> kNamings{{{"EN 50160", "2010"},
                                          {"IEEE 519", "2022"},
                                          {"EN 50160:2022", ""},
                                          {"IEEE 1453", ""},
                                          {"IEC 61000-3-7", ""},
                                          {"ANSI C84.1", ""}}};

std::string letters_of(std::string_view name) {
  std::string letters = to_lower(name);
  std::erase_if(letters, [](unsigned char letter) { return std::isalnum(letter) == 0; });
  return letters;
}

std::optional<Standard> parse_standard(std::string_view text) {
  const std::string given = letters_of(text);
  for (size_t index = 0; index < kNamings.size(); ++index) {
    const std::string name = letters_of(kNamings.at(index).name);
    if (given == name || given == name + std::string(kNamings.at(index).edition)) {
      return static_cast<Standard>(index);
    }
  }
  return std::nullopt;
}

}  // namespace

std::vector<Standard> all_standards() {
  std::vector<Standard> standards(kNamings.size());
  for (size_t index = 0; index < standards.size(); ++index) {
    standards[index] = static_cast<Standard>(index);
  }
  return standards;
}

std::string_view standard_name(Standard standard) {
  return kNamings.at(static_cast<size_t>(standard)).name;
}

std::optional<std::vector<Standard>> parse_standards(std::string_view text) {
  std::vector<Standard> standards;
  for (const auto& name : split(text, ',')) {
    const std::optional<Standard> standard = parse_standard(name);
    if (!standard) {
      return std::nullopt;
    }
    if (std::ranges::count(standards, *standard) == 0) {
      standards.push_back(*standard);
    }
  }
  return standards.empty() ? std::nullopt : std::optional(standards);
}

}  // namespace sagitta::report
