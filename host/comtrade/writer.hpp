// A waveform as COMTRADE 1999 BINARY, the form that every viewer opens. Its 16 bits are scaled to
// each channel's peak: a channel within 32767 counts is exact, any other to 1/65534 of its peak.
#pragma once

#include <string>
#include <string_view>

#include "host/events/waveform.hpp"

namespace sagitta::comtrade {

struct Export {
  std::string stem;  // For the file names: 20170331T220112_110294Z
  std::string cfg;
  std::string dat;
};

Export export_waveform(const Waveform& waveform, std::string_view station);

// The bytes of a zip archive that holds both files.
std::string zip(const Export& files);

}  // namespace sagitta::comtrade
