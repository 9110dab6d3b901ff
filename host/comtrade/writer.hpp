// A waveform as COMTRADE (IEEE C37.111). Where a form has too few digits for the converter's
// counts, each channel is scaled to its peak.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "host/events/waveform.hpp"

namespace sagitta::comtrade {

// The first is the one that every viewer opens.
enum class Form : uint8_t {
  k1999Binary,
  k1999Ascii,
  k2013Binary,
  k2013Ascii,
  k2013Binary32,
  k2013Float32
};

// "1999-binary" and so on, in any letter case.
std::optional<Form> parse_form(std::string_view text);
std::string form_choices();

struct Export {
  std::string stem;  // For the file names: 20170331T220112_110294Z
  std::string cfg;
  std::string dat;
};

std::string stem_of(Utc trigger);

Export export_waveform(const Waveform& waveform, std::string_view station, Form form);

// The bytes of a zip archive that holds both files.
std::string zip(const Export& files);

}  // namespace sagitta::comtrade
