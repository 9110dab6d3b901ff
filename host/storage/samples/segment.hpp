// One FLAC file of samples without a gap; docs/continuous.md describes the format.
#pragma once

#include <array>
#include <filesystem>
#include <optional>

#include "host/fabric/stamps.hpp"
#include "host/measure/events/waveform.hpp"
#include "host/settings/setup.hpp"

namespace sagitta::samples {

constexpr int kFormatVersion = 1;
constexpr uint32_t kFlacBlockFrames = 4096;

struct Segment {
  int64_t number = 0;  // Segments are numbered in the order of recording, whatever the clock did
  Utc start;
  int64_t frames = 0;
  int64_t bytes = 0;

  Utc end() const { return start + kFramePeriod * frames; }

  // A segment's file has a name such as 00000012_20260101T120000.000016000Z.flac.
  std::string file_name() const;
  static std::optional<Segment> named(const std::string& file_name);
};

// The file beside a segment, with a line for each change of state within it.
std::filesystem::path states_file_of(const std::filesystem::path& segment);

// The states of a finished segment end in a line with the CRC-32 of those before it.
constexpr std::string_view kEndOfStates = "end ";
std::string last_line_of_states(std::string_view lines);

// A frame's state holds the digital inputs from bit 0 up, and this bit for clipping.
constexpr uint32_t kClippedState = 1U << 16;
uint32_t state_of(const abi::SampleBlock& block);

struct Frame {
  std::array<int32_t, abi::kChannels> counts{Waveform::kMissing};
  uint32_t state = 0;

  bool is_missing() const { return counts[0] == Waveform::kMissing; }
};

// The description gives a segment's counts their meaning. It is stored as JSON in the FLAC tag
// SAGITTA.
struct Description {
  static constexpr const char* kTag = "SAGITTA";

  Setup setup;
  bool is_synchronised = false;
  uint32_t first_state = 0;

  std::string to_json() const;

  // Throws an InputError if the text is damaged or from a later version.
  static Description parse(std::string_view json, const std::string& origin);
};

}  // namespace sagitta::samples
