#include "host/formats/recording/channel_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bitset>
#include <map>

#include "host/base/text.hpp"

namespace sagitta::recording {
namespace {

// How the words for voltage and current begin in English, German, French, Italian and Spanish.
constexpr std::array<std::pair<std::string_view, ChannelKind>, 8> kQuantityWords{{
    {"volt", ChannelKind::kVoltage},
    {"spannung", ChannelKind::kVoltage},
    {"tensi", ChannelKind::kVoltage},
    {"current", ChannelKind::kCurrent},
    {"strom", ChannelKind::kCurrent},
    {"courant", ChannelKind::kCurrent},
    {"corrente", ChannelKind::kCurrent},
    {"corriente", ChannelKind::kCurrent},
}};

// What engineers write between the V or I and the phase, as in "Vgrid_a" and "Isa".
constexpr std::array<std::string_view, 17> kPlaces{"",     "abc",  "s",   "g",   "o",     "l",
                                                   "in",   "out",  "src", "pcc", "bus",   "grid",
                                                   "load", "line", "inv", "gen", "source"};

// What follows the U, V or I of a neutral or residual quantity.
constexpr std::array<std::string_view, 10> kNeutralEndings{"n", "ng", "ne", "g",   "e",
                                                           "0", "o",  "4",  "res", "en"};

bool is_neutral_symbol(std::string_view word) {
  word.remove_prefix(word.starts_with('3') ? 1 : 0);
  return word.find_first_of("uvi") == 0 && std::ranges::count(kNeutralEndings, word.substr(1)) > 0;
}

// Whether the word is one like "Ua", "VL1", "I", "3I0", "Vabc" or "Iload2".
bool is_symbol(std::string_view word) {
  if (word.find_first_of("uvi") != 0) {
    return is_neutral_symbol(word);
  }
  const auto follows_place = [rest = word.substr(1)](std::string_view place) {
    const std::string_view end = rest.substr(std::min(place.size(), rest.size()));
    return rest.starts_with(place) && (end.empty() || parse_integer(end) || spells_phases(end));
  };
  return is_neutral_symbol(word) || std::ranges::any_of(kPlaces, follows_place);
}

bool names_neutral(const AnalogChannel& channel) {
  const auto says_neutral = [](const std::string& word) {
    return is_neutral_symbol(word) || word == "ng" || word == "neutral" || word == "residual";
  };
  return to_lower(channel.phase) == "n" ||
         std::ranges::any_of(words_of(channel.name), says_neutral);
}

// All of a channel's meaning but its phase.
ChannelMeaning quantity_of(const AnalogChannel& channel) {
  const Unit unit = unit_named(channel.unit);
  const bool name_decides = !unit.is_electrical() && !is_foreign_unit(channel.unit);
  ChannelMeaning meaning{name_decides ? kind_of_name(channel.name) : unit.kind, unit.factor};
  meaning.is_neutral = names_neutral(channel);
  return meaning;
}

std::vector<PhaseReading> readings_of(const AnalogChannel& channel, ChannelKind kind) {
  std::vector<PhaseReading> readings = phase_readings(channel.name, channel.phase);
  if (kind == ChannelKind::kCurrent) {
    std::erase_if(readings, [](const PhaseReading& reading) { return reading.line_to_line; });
  }
  constexpr size_t kMostReadings = 16;
  readings.resize(std::min(readings.size(), kMostReadings));
  return readings;
}

void adopt(const PhaseReading& reading, ChannelMeaning& meaning) {
  meaning.phase = reading.phase;
  meaning.line_to_line = reading.line_to_line;
  meaning.is_reversed = reading.is_reversed;
  meaning.is_numbered = reading.lettering == Lettering::kNumbers;
  meaning.is_neutral = false;
}

// The phases that the channels of a file would have, for each way of reading their names.
class NameFamilies {
 public:
  void add(const PhaseReading& reading, ChannelKind kind) {
    phases_[key_of(reading, kind)].set(reading.phase);
  }

  // How many phases share this reading; 0 if they are too few to believe it. A lone S, Y or W is
  // more often a source, a synchronising voltage or a winding than a phase.
  size_t support(const PhaseReading& reading, ChannelKind kind) const {
    const std::bitset<3> phases = phases_.at(key_of(reading, kind));
    const bool is_plain =
        reading.lettering == Lettering::kAbc || reading.lettering == Lettering::kNumbers;
    const bool is_usual_pair = phases == 0b101 || (reading.line_to_line && phases.count() == 2);
    const bool is_credible = phases.all() || (!reading.is_weak && (is_plain || is_usual_pair));
    return is_credible ? phases.count() : 0;
  }

 private:
  // Numbers are left out, since "F5-VR" and "F6-VY" differ by those of their inputs.
  static std::string key_of(const PhaseReading& reading, ChannelKind kind) {
    std::string stem = reading.stem;
    std::erase_if(stem, [](char c) { return c >= '0' && c <= '9'; });
    return fmt::format("{} {} {} {}", static_cast<int>(kind), static_cast<int>(reading.lettering),
                       reading.line_to_line, stem);
  }

  std::map<std::string, std::bitset<3>> phases_;
};

void choose_reading(const std::vector<PhaseReading>& readings, const NameFamilies& families,
                    ChannelMeaning& meaning) {
  // Two line voltages are a whole set, as three phase voltages are.
  const auto weight = [&](const PhaseReading& reading) {
    const size_t support = families.support(reading, meaning.kind);
    return reading.line_to_line && support == 2 ? 3 : support;
  };
  const auto best = std::ranges::max_element(readings, {}, weight);
  if (best == readings.end() || weight(*best) == 0) {
    return;
  }
  adopt(*best, meaning);
  for (const PhaseReading& reading : readings) {
    if (!reading.stem.empty() && reading.phase == best->phase && weight(reading) == weight(*best)) {
      meaning.circuit = fmt::format("{} {}", static_cast<int>(reading.lettering), reading.stem);
      return;
    }
  }
}

// Whether the unit leaves open what the channel holds: it is absent, per unit, or garbled.
bool leaves_kind_open(std::string_view unit) {
  const auto is_letter = [](char c) {
    return c >= 'a' && c <= 'z';
  };
  return is_per_unit(unit) ||
         (!is_foreign_unit(unit) && std::ranges::none_of(to_lower(unit), is_letter));
}

// "U" and "V" are voltages by their names, and a "W" after them is their third phase.
void complete_phases_uvw(std::vector<AnalogChannel>& channels) {
  for (size_t index = 2; index < channels.size(); ++index) {
    AnalogChannel& channel = channels[index];
    if (to_lower(channels[index - 2].name) == "u" && to_lower(channels[index - 1].name) == "v" &&
        to_lower(channel.name) == "w" && channel.unit.empty()) {
      channel.unit = channels[index - 1].unit.empty() ? "V" : channels[index - 1].unit;
    }
  }
}

}  // namespace

ChannelKind kind_of_name(std::string_view name) {
  if (name.ends_with("#branch")) {
    return ChannelKind::kCurrent;  // SPICE's name for the current through a source
  }
  for (const std::string_view word : words_of(name)) {
    for (const auto& [start, kind] : kQuantityWords) {
      if (word.starts_with(start)) {
        return kind;
      }
    }
    // In "C1 in V", the "in" is no neutral current.
    if (is_symbol(word) && (word != "in" || name.find("in") == std::string_view::npos)) {
      return word[word.starts_with('3') ? 1 : 0] == 'i' ? ChannelKind::kCurrent
                                                        : ChannelKind::kVoltage;
    }
  }
  return ChannelKind::kOther;
}

ChannelMeaning meaning_of(const AnalogChannel& channel) {
  ChannelMeaning meaning = quantity_of(channel);
  const std::vector<PhaseReading> readings = readings_of(channel, meaning.kind);
  // Without a V and a W beside it, the U of "UN" or "U4" only says that it is a voltage.
  const auto likeliest = std::ranges::find_if(readings, [](const PhaseReading& reading) {
    return !reading.is_weak && reading.lettering != Lettering::kUvw;
  });
  if (likeliest != readings.end()) {
    adopt(*likeliest, meaning);
  }
  return meaning;
}

std::vector<ChannelMeaning> meanings_of(const Header& header) {
  std::vector<ChannelMeaning> meanings;
  NameFamilies families;
  for (const AnalogChannel& channel : header.analog) {
    const ChannelKind kind = meanings.emplace_back(quantity_of(channel)).kind;
    for (const PhaseReading& reading : readings_of(channel, kind)) {
      families.add(reading, kind);
    }
  }
  for (size_t index = 0; index < meanings.size(); ++index) {
    choose_reading(readings_of(header.analog[index], meanings[index].kind), families,
                   meanings[index]);
  }
  return meanings;
}

void assume_units(Header& header) {
  complete_phases_uvw(header.analog);
  for (AnalogChannel& channel : header.analog) {
    channel.stated_nominal = is_per_unit(channel.unit) ? 1 : channel.stated_nominal;
  }
  std::vector<AnalogChannel*> unknown;
  bool has_currents = false;
  for (AnalogChannel& channel : header.analog) {
    const ChannelKind kind = quantity_of(channel).kind;
    if (kind == ChannelKind::kVoltage) {
      return;
    }
    has_currents = has_currents || kind == ChannelKind::kCurrent;
    if (kind == ChannelKind::kOther && leaves_kind_open(channel.unit)) {
      unknown.push_back(&channel);
    }
  }
  const size_t count = unknown.size();
  // "CH1" and "CH2" may be anything, but "L1" and "L2" are two conductors.
  const auto is_called = [&](size_t index, std::string_view name) {
    return to_lower(unknown[index]->name) == name;
  };
  const bool are_two_phases =
      count == 2 && is_called(0, "l1") && (is_called(1, "l2") || is_called(1, "l3"));
  const bool half_are_currents =
      !has_currents && !are_two_phases && (count == 2 || count == 6 || count == 8);
  const size_t voltages = half_are_currents ? count / 2 : count;
  for (size_t index = 0; index < count; ++index) {
    AnalogChannel& channel = *unknown[index];
    channel.unit.assign(1, index < voltages ? 'V' : 'A');
    channel.unit_is_assumed = true;
    if (channel.name.empty()) {
      channel.name = fmt::format("{}{}", index < voltages ? 'V' : 'I', index % voltages + 1);
    }
  }
}

}  // namespace sagitta::recording
