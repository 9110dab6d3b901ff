#pragma once

#include <filesystem>

#include "host/comtrade/header.hpp"

namespace sagitta::comtrade {

// A header, and where its data are.
struct Recording {
  Header header;
  std::filesystem::path data_path;
  uint64_t data_offset = 0;
  size_t data_first_line = 1;
};

// Whether the name ends in .cfg, .dat, .cff or .wav, in any letter case.
bool has_recording_extension(const std::filesystem::path& path);

// Given either file of a pair, a combined file, or a WAV file.
Recording open_recording(const std::filesystem::path& path);

}  // namespace sagitta::comtrade
