#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/base/time.hpp"

namespace sagitta {

// Enel GSTQ002, table 13, and the interruption.
constexpr std::string_view kDip = "dip";
constexpr std::string_view kSwell = "swell";
constexpr std::string_view kInterruption = "interruption";

// Entries of Event::info.
constexpr std::string_view kInfoClipped = "clipped";
constexpr std::string_view kInfoDataMissing = "data missing";
constexpr std::string_view kInfoUnfinished = "unfinished";

// One voltage's part in an event, from when it first tripped until it last cleared.
struct PhaseEvent {
  std::string phase;
  Utc start;
  Utc end;
  double magnitude = 0;
};

// A polyphase event. Its times are the ends of the deciding Urms(1/2) windows.
struct Event {
  std::string id;
  std::string type;
  Utc start;
  Utc end;  // While it is open, how far it is known to last
  bool open = false;
  double magnitude = 0;  // The extreme Urms(1/2), in percent of `nominal_voltage`
  double nominal_voltage = 0;
  std::vector<PhaseEvent> phases;
  std::vector<std::string> info;
  std::string waveform_id;
};

// 32 hexadecimal digits that depend on the arguments alone.
std::string make_id(std::string_view kind, Utc time);

}  // namespace sagitta
