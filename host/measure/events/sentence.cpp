#include "host/measure/events/sentence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "host/base/text.hpp"

namespace sagitta {
namespace {

std::string time_in_words(double seconds) {
  if (seconds < 0.00995) {
    return fmt::format("{:.1f} ms", 1000 * seconds);
  }
  if (seconds < 0.9995) {
    return fmt::format("{:.0f} ms", 1000 * seconds);
  }
  if (seconds < 600) {
    return fmt::format("{:.{}f} s", seconds, seconds < 60 ? 1 : 0);
  }
  return seconds < 7200 ? fmt::format("{:.0f} min", seconds / 60)
                        : fmt::format("{:.1f} h", seconds / 3600);
}

std::string on_phases(const Event& event) {
  std::string text;
  for (const PhaseEvent& part : event.phases) {
    const bool is_last = &part == &event.phases.back();
    if (!part.phase.empty()) {
      text += (text.empty() ? " on " : (is_last ? " and " : ", ")) + conductors_of(part.phase);
    }
  }
  return text;
}

std::string for_how_long(const Event& event) {
  const bool is_cut = event.open || event.has(kInfoUnfinished);
  return fmt::format(" for {}{}", is_cut ? "at least " : "",
                     time_in_words(to_seconds(event.end - event.start)));
}

std::string to_level(double percent) {
  return fmt::format("to {:.{}f} % of nominal", percent, percent < 10 ? 1 : 0);
}

std::string direction_of(const Event& event) {
  for (const std::string_view direction : {kInfoDownstream, kInfoUpstream}) {
    if (event.has(direction)) {
      return fmt::format(", {}", direction);
    }
  }
  return "";
}

std::string name_of(const GridFault& fault) {
  if (fault.type == "ABC") {
    return "Three-phase fault";
  }
  const bool is_to_earth = fault.type.ends_with('G');
  const char* to_earth = fault.type.size() == 2 ? "Earth fault" : "Two-phase fault to earth";
  return fmt::format("{} on {}{}", is_to_earth ? to_earth : "Two-phase fault",
                     conductors_of(fault.type),
                     fault.is_beyond_transformer ? " beyond a transformer" : "");
}

std::string describe_fault(const Event& dip, const GridFault& fault,
                           const std::vector<DipStage>& stages) {
  std::string text = name_of(fault) + direction_of(dip);
  if (const std::optional<double> km = fault.distance_km) {
    text += fmt::format(", about {:.{}f} km away", *km, *km < 1 ? 2 : static_cast<int>(*km < 100));
  }
  text += "; " + (fault.current_a ? with_unit(*fault.current_a, "A")
                                  : "dip " + to_level(stages.empty() ? dip.magnitude
                                                                     : stages.front().magnitude));
  if (fault.clearing_s) {
    text += ", cleared in " + time_in_words(*fault.clearing_s);
  }
  const auto dead = std::ranges::find(stages, kStageDeadTime, &DipStage::kind);
  if (dead != stages.end()) {
    const auto after = std::find_if(
        dead, stages.end(), [](const DipStage& stage) { return stage.kind != kStageDeadTime; });
    const bool is_cut = after == stages.end() && (dip.open || dip.has(kInfoUnfinished));
    const double seconds = after[-1].offset_s + after[-1].duration_s - dead->offset_s;
    text += fmt::format(", then dead for {}{}", is_cut ? "at least " : "", time_in_words(seconds));
  }
  if (std::ranges::count(stages, kStageReclosing, &DipStage::kind) > 0) {
    text += ", and low again after reclosing";
  }
  return text;
}

std::string describe_dip(const Event& dip, const Explanation& explanation) {
  if (explanation.fault) {
    return describe_fault(dip, *explanation.fault, explanation.stages);
  }
  const std::string figures = to_level(dip.magnitude) + on_phases(dip) + for_how_long(dip);
  if (explanation.cause != kCauseUnknown) {
    return fmt::format("{}{}; dip {}", with_capital(explanation.cause), direction_of(dip), figures);
  }
  const char* doubt =
      dip.has(kInfoFalse) ? "probably only saturated voltage transformers" : "cause unknown";
  return fmt::format("Dip {}{}; {}", figures, direction_of(dip), doubt);
}

std::string describe_transient(const Event& event, const Explanation& explanation) {
  const auto frequency = event.details.find(std::string(kDetailFrequency));
  const std::string size =
      fmt::format("{:.0f} % of the nominal peak{}", event.magnitude, on_phases(event));
  if (frequency == event.details.end()) {
    return "Transient of " + size;
  }
  const std::string figures =
      fmt::format("transient of {}, at {}", size, with_unit(frequency->second, "Hz"));
  return explanation.cause == kCauseUnknown ? "Oscillatory " + figures
                                            : with_capital(explanation.cause) + "; " + figures;
}

// Most types are words already.
std::string name_of(const Event& event) {
  static const std::map<std::string_view, std::string> names{
      {kOverThd, "THD above its limit"},
      {kOverPst, "Short-term flicker above its limit"},
      {kOverPlt, "Long-term flicker above its limit"},
      {kOverUnbalance, "Unbalance above its limit"},
      {kInrush, "Inrush current"},
      {kSignalling, "Mains signalling"},
      {kInput, "Change of a digital input"},
      {kManual, "Manual trigger"},
      {kWaveformAlone, "Imported waveform"},
      {kNoSync, "Clock not synchronised"}};
  const auto found = names.find(event.type);
  std::string words = event.type;
  std::ranges::replace(words, '_', ' ');
  return found == names.end() ? with_capital(words) : found->second;
}

}  // namespace

std::string with_unit(double value, std::string_view unit) {
  return value < 999.5 ? fmt::format("{:.{}f} {}", value, value < 10 ? 1 : 0, unit)
                       : fmt::format("{:.1f} k{}", value / 1000, unit);
}

std::string conductors_of(std::string_view phase) {
  std::vector<std::string> names;
  for (const char letter : phase) {
    if (letter >= 'A' && letter <= 'C') {
      names.push_back(fmt::format("L{}", letter - 'A' + 1));
    }
  }
  if (names.empty()) {
    return std::string(phase.starts_with('N') ? "the neutral" : phase);
  }
  return fmt::format("{}", fmt::join(names, "–"));
}

std::string sentence_of(const Event& event) {
  const Explanation explanation = event.explanation.value_or(Explanation());
  if (event.type == kDip) {
    return describe_dip(event, explanation);
  }
  if (event.type == kTransient) {
    return describe_transient(event, explanation);
  }
  if (event.type == kSwell) {
    return "Swell " + to_level(event.magnitude) + on_phases(event) + for_how_long(event);
  }
  if (event.type == kRvc) {
    return fmt::format("Rapid voltage change of {:.1f} %{}", event.magnitude, on_phases(event));
  }
  const bool is_everywhere = event.type == kInterruption;
  return name_of(event) + (is_everywhere ? "" : on_phases(event)) +
         (event.end > event.start ? for_how_long(event) : "");
}

}  // namespace sagitta
