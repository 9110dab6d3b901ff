// Long answers are made a piece at a time, so that memory does not grow with them.
#pragma once

#include <fmt/core.h>

#include <cmath>
#include <functional>
#include <iterator>
#include <string>

namespace sagitta {

// Appends the next piece; false if that was the last.
using TextSource = std::function<bool(std::string& out)>;

enum class TableFormat : uint8_t { kJson, kCsv };

// The shortest digits that give the value back. An unmeasured one is null in JSON, empty in CSV.
inline void append_number(std::string& out, float value, TableFormat format) {
  if (std::isfinite(value)) {
    fmt::format_to(std::back_inserter(out), "{}", value);
  } else if (format == TableFormat::kJson) {
    out += "null";
  }
}

}  // namespace sagitta
