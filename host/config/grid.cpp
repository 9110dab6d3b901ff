#include "host/config/grid.hpp"

#include <array>

#include "host/base/json.hpp"
#include "host/base/text.hpp"

namespace sagitta {
namespace {

struct WiringNames {
  Wiring wiring;
  std::string_view name;
  std::string_view code;
};

constexpr std::array<WiringNames, 3> kWirings{{{Wiring::kSinglePhase, "1-phase", "1p2w"},
                                               {Wiring::kThreeWire, "3-wire", "3p3w"},
                                               {Wiring::kFourWire, "4-wire", "3p4w"}}};

}  // namespace

std::string_view wiring_name(Wiring wiring) {
  return kWirings.at(static_cast<size_t>(wiring)).name;
}

std::optional<Wiring> parse_wiring(std::string_view text) {
  const std::string lower = to_lower(trim(text));
  for (const WiringNames& names : kWirings) {
    if (lower == names.name || lower == names.code) {
      return names.wiring;
    }
  }
  return std::nullopt;
}

GridHints GridHints::over(const GridHints& weaker) const {
  return {wiring ? wiring : weaker.wiring,
          nominal_voltage ? nominal_voltage : weaker.nominal_voltage,
          nominal_current ? nominal_current : weaker.nominal_current,
          nominal_frequency ? nominal_frequency : weaker.nominal_frequency};
}

Grid GridHints::over(const Grid& weaker) const {
  return {wiring.value_or(weaker.wiring), nominal_voltage.value_or(weaker.nominal_voltage),
          nominal_current.value_or(weaker.nominal_current),
          nominal_frequency.value_or(weaker.nominal_frequency)};
}

GridHints read_grid_hints(const JsonField& object) {
  GridHints hints;
  if (const auto field = object.find("wiring")) {
    hints.wiring = parse_wiring(field->text());
    if (!hints.wiring) {
      field->fail("expected 4-wire, 3-wire or 1-phase, found " + quote(field->text()));
    }
  }
  if (const auto field = object.find("nominal voltage")) {
    hints.nominal_voltage = field->number(kLowestNominal, kHighestNominal);
  }
  if (const auto field = object.find("nominal current")) {
    hints.nominal_current = field->number(kLowestNominal, kHighestNominal);
  }
  if (const auto field = object.find("nominal frequency")) {
    const int hertz = field->integer(50, 60);
    if (hertz != 50 && hertz != 60) {
      field->fail("expected 50 or 60");
    }
    hints.nominal_frequency = hertz;
  }
  return hints;
}

}  // namespace sagitta
