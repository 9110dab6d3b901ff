#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/base/time.hpp"
#include "host/measure/events/explanation.hpp"

namespace sagitta {

// Enel GSTQ002, table 13, and more in its style.
constexpr std::string_view kDip = "dip";
constexpr std::string_view kSwell = "swell";
constexpr std::string_view kInterruption = "interruption";
constexpr std::string_view kRvc = "rvc";
constexpr std::string_view kTransient = "transient";
constexpr std::string_view kOverfrequency = "overfrequency";
constexpr std::string_view kUnderfrequency = "underfrequency";
constexpr std::string_view kOverThd = "over_thd";
constexpr std::string_view kOverPst = "over_pst";
constexpr std::string_view kOverPlt = "over_plt";
constexpr std::string_view kOverUnbalance = "over_unbalance";
constexpr std::string_view kOvercurrent = "overcurrent";
constexpr std::string_view kUndercurrent = "undercurrent";
constexpr std::string_view kInrush = "inrush";
constexpr std::string_view kSignalling = "signalling";
constexpr std::string_view kInput = "input";
constexpr std::string_view kManual = "manual";
constexpr std::string_view kWaveformAlone = "waveform";  // An imported one that shows no event

// The types that tell of the grid. IEC 104's addresses follow this order, so a new one goes last.
inline constexpr std::array kGridTypes{kDip,          kSwell,         kInterruption,   kRvc,
                                       kTransient,    kOverfrequency, kUnderfrequency, kOverThd,
                                       kOverPst,      kOverPlt,       kOverUnbalance,  kOvercurrent,
                                       kUndercurrent, kInrush,        kSignalling};

// The system events of Enel GSTQ002, 5.2 to 5.4.
constexpr std::string_view kNoSync = "no_sync";
constexpr std::string_view kMemoryFull = "memory_full";
constexpr std::string_view kVoltageAnomaly = "voltage_anomaly";
constexpr std::array<std::string_view, 3> kSystemTypes{kNoSync, kMemoryFull,
                                                       kVoltageAnomaly};  // Enel's codes 1 to 3

// Entries of Event::info.
constexpr std::string_view kInfoValid = "RSE good";
constexpr std::string_view kInfoFalse = "RSE bad";
constexpr std::string_view kInfoUndecided = "RSE unknown";
constexpr std::string_view kInfoUpstream = "upstream";
constexpr std::string_view kInfoDownstream = "downstream";
constexpr std::string_view kInfoClipped = "clipped";
constexpr std::string_view kInfoDataMissing = "data missing";
constexpr std::string_view kInfoUnfinished = "unfinished";
constexpr std::string_view kInfoDamaged = "damaged";  // The store has lost a phase or a detail
constexpr std::string_view kInfoContinuing = "continuing";
constexpr std::string_view kInfoSimulated = "simulated history";
constexpr std::string_view kInfoImported = "imported";  // From another maker's file
constexpr std::string_view kInfoFromTrace = "found in its RMS values";
constexpr std::string_view kInfoFromWaveform = "found in its waveform";
constexpr std::string_view kInfoRising = "rising";
constexpr std::string_view kInfoFalling = "falling";

// The detail of a transient that oscillates.
constexpr std::string_view kDetailFrequency = "frequency_hz";

// One phase's part in an event, from when it first tripped until it last cleared.
struct PhaseEvent {
  std::string phase;  // Empty for a quantity of the whole system
  Utc start;
  Utc end;
  double magnitude = 0;
};

// The half-cycle RMS values of one channel around an event, in volts or amperes.
struct Trace {
  struct Point {
    Utc time;
    float value;
  };

  struct Extremes {
    Point lowest;
    Point highest;
  };

  std::string code;
  std::vector<Point> points;

  // The first lowest and the first highest among the points from `start` on.
  std::optional<Extremes> extremes_from(Utc start) const;
};

// A polyphase event. Its times are the ends of the windows or intervals that decided it.
struct Event {
  std::string id;
  std::string type;
  Utc start;
  Utc end;  // While it is open, how far it is known to last
  bool open = false;
  double magnitude = 0;        // The extreme, in the unit of its threshold
  double nominal_voltage = 0;  // For a dip, swell or transient, that of the phase with the extreme
  std::vector<PhaseEvent> phases;
  std::vector<std::string> info;
  std::string waveform_id;
  std::map<std::string, double> details;  // Further figures, which depend on the type
  std::vector<Trace> traces;
  std::optional<Explanation> explanation{};  // Of a dip on the phases, or a transient

  // Adds to `info`, once.
  void note(std::string_view entry);
  bool has(std::string_view entry) const;

  bool is_on_fourth_input() const;
};

// The phase of a digital input's events: DI1 for input 0.
std::string input_name(uint32_t input);

// 32 hexadecimal digits that depend on the arguments alone.
std::string make_id(std::string_view kind, Utc time);

// The id of the waveform that is cut around this time.
inline std::string waveform_id_at(Utc trigger) {
  return make_id("waveform", trigger);
}

// If such an event outlasts its waveform, another is cut around its end.
inline bool may_have_end_waveform(const Event& event) {
  return event.type == kDip || event.type == kSwell || event.type == kInterruption ||
         event.type == kInrush;
}

// Whether the text has that form, and so is safe in a file's name or an address.
bool is_identifier(std::string_view text);

}  // namespace sagitta
