// A WAV file as a recording. It has no units, date or line frequency: integer samples are taken as
// counts and float ones as they are, and the first sample is at 1970-01-01T00:00:00Z.
#pragma once

#include "host/comtrade/rows.hpp"

namespace sagitta::comtrade {

// The channels are named by their count: V; V I; three or four V; three V and three I; four and
// four. The line frequency is the stronger of 50 and 60 Hz, or 0 if neither stands out.
Header read_wav_header(const std::filesystem::path& path);

std::unique_ptr<RowReader> open_wav_rows(const std::filesystem::path& path,
                                         std::vector<size_t> channels);

}  // namespace sagitta::comtrade
