// The standards that a report can judge by, and their names.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace sagitta::report {

enum class Standard : uint8_t {
  kEn50160,
  kIeee519,
  kEn50160Of2022,
  kIeee1453,
  kIecFlicker,
  kAnsiC84
};

constexpr std::string_view kStandardChoices =
    "en50160 or ieee519, or any of en50160:2022, ieee1453, iec61000-3-7 and ansi-c84.1, with "
    "commas between several";

std::vector<Standard> all_standards();

// "EN 50160"
std::string_view standard_name(Standard standard);

// Names with commas between them. Letter case and what parts the words do not matter.
std::optional<std::vector<Standard>> parse_standards(std::string_view text);

}  // namespace sagitta::report
