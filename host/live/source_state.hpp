#pragma once

#include <string>

#include "host/formats/recording/flaws.hpp"

namespace sagitta::live {

// The source of an instrument that only shows its data folder.
constexpr const char* kNoSource = "none";

// What an instrument measures, and what has gone wrong with its samples since the program started.
struct SourceState {
  std::string kind;  // "device", "scenario", kNoSource, or a recording's format
  std::string name;  // As --source gives it
  std::string station{};
  double sample_rate = 0;  // 0 until a live source has been heard
  recording::FlawCounts flaws{};

  bool is_none() const { return kind == kNoSource; }
};

}  // namespace sagitta::live
